// The integer solutions n of the charge conditions of a sector: one of them, and the steps from which all
// others follow. They tell whether a product of phases, Π phase(m)^n(m), is the same for all states of the
// sector.
#pragma once

#include <map>
#include <optional>

#include "basis/constraints.hpp"

namespace fockspace {

// Phases that differ by more are different.
constexpr double phaseNoise = 1e-8;

class ChargeLattice {
 public:
  ChargeLattice(int modes, const std::vector<Charge>& charges);

  // Π phases[m]^n(m), if the charges fix it.
  std::optional<Complex> constantValue(const std::vector<Complex>& phases) const;

 private:
  using Occupations = std::map<int, std::int64_t>;  // by mode; those that are 0 may be left out

  void impose(const Charge& charge);

  Occupations solution_;
  std::vector<Occupations> steps_;
};

}  // namespace fockspace
