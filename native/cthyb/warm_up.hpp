// Brings the walkers to equilibrium, in stages of doubling length, and tunes their moves after each.
#pragma once

#include "cthyb/team.hpp"

namespace fockspace::cthyb {

struct WarmUp {
  Tuning tuning;
  bool isComplete;     // false if the budget ended it
  std::size_t cycles;  // of each walker
  double meanOrder, orderVariance, acceptance;
};

// `coupling` is √(Σ|V|²) of the bath.
WarmUp warmUp(Team& team, const WalkerSource& source, double coupling, const Budget& budget);

}  // namespace fockspace::cthyb
