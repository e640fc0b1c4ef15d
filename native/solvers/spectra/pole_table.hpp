// A matrix of functions Σ_k weight_k / (z - energy_k), summed from columns of resolvents, together with the
// Lanczos runs that bound their errors.
#pragma once

#include "runtime/growth_guard.hpp"
#include "solvers/spectra/column.hpp"

namespace fockspace {

class Communicator;

struct PoleTable {
  struct Pole {
    double energy;
    Complex weight;
    bool isForward = true;  // of the part with z - H
  };
  // It adds at most scale residual(z)^power to the error.
  struct Share {
    std::size_t run;
    double scale;
    int power;
  };
  struct Function {
    std::vector<Pole> poles;
    std::vector<Share> shares;
    double scale = 0;  // Σ |a| |b|, over exact parts too
    Complex staticWeight = 0;
  };

  explicit PoleTable(std::size_t size) : functions(size) {}

  // Adds factor times element i of the column to the function at first + i stride.
  void add(Column column, Frame frame, double factor, std::size_t first, std::size_t stride,
           GrowthGuard& guard);

  void add(PoleTable other);

  // Collective, before the two below: every rank gets the sum of the ranks' tables.
  void sumOver(const Communicator& comm, const Context& context);

  // For bosons, before tidy(). The two parts have poles at 0 that cancel; apart by rounding, they would swamp
  // the value at z = 0. Their weight in the forward part becomes staticWeight.
  void separateStaticWeight();

  // Sorts the poles, joins those that coincide within rounding, and drops those without weight.
  void tidy(const Context& context);

  std::vector<Function> functions;
  std::vector<Tridiagonal> runs;  // in the frame of the poles
  double largestEnergy = 0;       // before the change of frame
};

}  // namespace fockspace
