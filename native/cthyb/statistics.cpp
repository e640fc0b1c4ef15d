#include "cthyb/statistics.hpp"

namespace fockspace::cthyb {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int groups = 16, quarters = 4 * groups;

// Σ d² · n/(n − 1), over sums of `run` columns.
VectorXd variances(const MatrixXd& deviations, Eigen::Index run) {
  const auto count = deviations.cols() / run;
  VectorXd total = VectorXd::Zero(deviations.rows());
  for (Eigen::Index k = 0; k < count; ++k)
    total += deviations.middleCols(k * run, run).rowwise().sum().cwiseAbs2();
  return total * (count / (count - 1.0));
}

}  // namespace

Estimates Statistics::ratios(Range quantities, Range weight) const {
  MatrixXd sums(quantities.size, walkers() * bins_.size());
  VectorXd weights(sums.cols());
  for (Eigen::Index column = 0; column < sums.cols(); ++column) {
    const double* own = &bins_[column % bins_.size()].sums[column / bins_.size() * layout.size];
    std::copy_n(own + quantities.start, quantities.size, sums.col(column).data());
    weights[column] = own[weight.start];
  }
  const double total = weights.sum();
  const VectorXd means = sums.rowwise().sum() / total;
  for (Eigen::Index column = 0; column < sums.cols(); ++column)
    sums.col(column) = (sums.col(column) - weights[column] * means) / total;
  return {means, std::move(sums)};
}

MatrixXd Statistics::pooled(const MatrixXd& deviations) const {
  MatrixXd result = MatrixXd::Zero(deviations.rows(), quarters);
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t first = group * walkers() / groups * bins_.size();
    const std::size_t count = (group + 1) * walkers() / groups * bins_.size() - first;
    for (std::size_t k = 0; k < count; ++k)
      result.col(4 * group + 4 * k / count) += deviations.col(first + k);
  }
  return result;
}

VectorXd Statistics::errors(const MatrixXd& pooled) {
  return variances(pooled, 1).cwiseMax(variances(pooled, 4)).cwiseSqrt();
}

Measured Statistics::measured(const Estimates& estimates) const {
  const VectorXd own = errors(pooled(estimates.deviations));
  return {{estimates.means.begin(), estimates.means.end()}, {own.begin(), own.end()}};
}

// The ratio of the two variances is 1 for independent bins, and the number of a walker's bins if it is stuck.
bool Statistics::isFrozen(const MatrixXd& deviations, double negligible) const {
  const VectorXd byWalkers = variances(deviations, bins_.size()), byBins = variances(deviations, 1);
  const double limit = std::max(3.5, 0.4 * double(bins_.size()));
  return (byWalkers.array() > limit * byBins.array() && byWalkers.array() > negligible * negligible).any();
}

}  // namespace fockspace::cthyb
