// The couplings on a fine grid over the whole way. A step samples them at a few times only, between which a
// narrow pulse could fall, so its fit must also pass through the points of this grid.
#pragma once

#include "solvers/evolution/coupling_fit.hpp"
#include "solvers/evolution/propagator.hpp"

namespace fockspace {

class CouplingScan {
 public:
  CouplingScan(const Drives& drives, TimeSpan span, const Context& context);

  // Whether a drive follows a fit, whose s runs from the time `begin` to `end`, at all points between them.
  bool confirms(std::size_t drive, const CouplingFit& fit, double begin, double end) const;

 private:
  std::vector<double> times_;                // ascending
  std::vector<std::vector<double>> values_;  // by drive
  Reservation reservation_;
};

}  // namespace fockspace
