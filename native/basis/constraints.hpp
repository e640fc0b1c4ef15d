// What selects the states of a sector: charges, Σ weight n = value (mod modulus), limits on such sums, and
// diagonal operators that must vanish.
#pragma once

#include "basis/move.hpp"

namespace fockspace {

struct Charge {
  std::vector<std::int64_t> weights;  // by mode
  std::int64_t value;
  std::int64_t modulus;  // 0: none

  std::int64_t reduced(std::int64_t q) const { return modulus ? (q % modulus + modulus) % modulus : q; }
  std::int64_t of(State state, const Space& space) const;
  std::int64_t changeBy(const Shifts& shifts) const;
};

// upper.value − span <= Σ weight n <= upper.value
struct Limit {
  Charge upper;
  std::int64_t span;

  bool allows(std::int64_t sum) const { return sum <= upper.value && sum >= upper.value - span; }
};

struct Forbid {
  Amplitude value;
  State bits;
};

struct Constraints {
  // A sum of terms that cannot cancel vanishes only if each does, and is kept as those smaller conditions.
  void forbid(const Terms& diagonal);
  // Whether an operator that conserves the charges can still leave the sector, and so is projected.
  bool projects() const { return !forbids.empty() || !limits.empty(); }

  std::vector<Charge> charges;
  std::vector<Forbid> forbids;
  std::vector<Limit> limits = {};
};

}  // namespace fockspace
