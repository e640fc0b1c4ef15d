// Averages and their errors, from the sums of consecutive stretches (bins) of each walker.
//
// An average x̄ = Σ x_b / Σ w_b deviates from the truth by the sum of the bins' (x_b − x̄ w_b) / Σ w. These
// deviations pass through any smooth function by its derivative, so every result has its own, with all
// correlations. The error is their scatter, once added up within 16 groups of whole walkers, which are
// independent whatever the autocorrelation, and once within quarters of those, which is more precise. The
// larger counts.
#pragma once

#include <Eigen/Dense>

#include "cthyb/layout.hpp"

namespace fockspace::cthyb {

// A row for each quantity.
struct Estimates {
  Eigen::VectorXd means;
  Eigen::MatrixXd deviations;  // a column for each bin, or after `pooled` for each quarter
};

class Statistics {
 public:
  Statistics(const Layout& layout, const std::vector<Bins>& bins) : layout(layout), bins_(bins) {}

  Estimates ratios(Range quantities, Range weight) const;
  Estimates averages(Range quantities) const { return ratios(quantities, layout.weight); }

  // From bins to quarters.
  Eigen::MatrixXd pooled(const Eigen::MatrixXd& deviations) const;
  // From pooled deviations.
  static Eigen::VectorXd errors(const Eigen::MatrixXd& pooled);
  Measured measured(const Estimates& estimates) const;

  // Whether some quantity, with an error above `negligible`, differs more between the walkers than within
  // each: they have run for only a few of its autocorrelation times.
  bool isFrozen(const Eigen::MatrixXd& deviations, double negligible) const;

  const Layout& layout;

 private:
  std::size_t walkers() const { return bins_.front().sums.size() / layout.size; }

  const std::vector<Bins>& bins_;
};

}  // namespace fockspace::cthyb
