// Σ_k w_k tr G(k, z) and Σ_k w_k Σ_r P_r(k) G(k, z) P_r(k)† over a range of k-points. The sums over several
// ranges add up to the whole.
#pragma once

#include "dft/lattice_greens.hpp"
#include "runtime/buffer.hpp"
#include "runtime/context.hpp"

namespace fockspace::dft {

// A shell on which G is projected, with the rows of each of its radial functions r.
struct Target {
  std::size_t dim;
  std::vector<std::size_t> firstRows;
};

struct KSum {
  Lattice lattice;
  std::vector<double> weights;  // [k]
  BandMatrices projectors;
  std::vector<Target> targets;
  bool keepsApart = false;           // each k-point has a result of its own, and there are no weights
  std::vector<double> pointWeights;  // [point]; if given, the result is their sum over the frequencies
};

// Each list has the trace and then the targets, as interleaved complex numbers.
struct KSumResult {
  std::vector<Buffer<double>> greens;   // [k, if kept apart][point][row][column]
  std::vector<Buffer<double>> moments;  // [k, if kept apart][2][row][column]: with 1 and H(k) in place of G
};

// The result does not depend on the number of threads, nor the memory on that of the summed k-points.
KSumResult sumOverK(const KSum& problem, const Context& context);

}  // namespace fockspace::dft
