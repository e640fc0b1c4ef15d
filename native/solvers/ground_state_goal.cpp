#include "solvers/ground_state_goal.hpp"

#include <cstdio>

namespace fockspace {

bool GroundStateGoal::countStep(const Tridiagonal& matrix) {
  if (++steps_ > request_.maxIterations) {
    char detail[64];
    std::snprintf(detail, sizeof detail, ": the residual is %.2g, not %.2g", lastResidual_, residual_);
    throw request_.failure(detail);
  }
  // A run in floats is exhausted at about this share of the norm, and one in doubles is tested a little
  // early.
  const bool mayBeExhausted = matrix.beta.back() <= 1e-5 * std::max(norm_, std::abs(matrix.alpha.back()));
  // A test costs about as much as a step on 200 elements for each row of T.
  const std::size_t interval =
      std::clamp<std::size_t>(200 * matrix.size() / ops_.dimension(), 1, 4 + matrix.size() / 50);
  if (steps_ < lastTested_ + interval && !mayBeExhausted && steps_ < request_.maxIterations) return false;
  lastTested_ = steps_;
  return true;
}

void GroundStateGoal::update(const Tridiagonal& matrix, const RitzPair& lowest, bool isFromRandomStart,
                             double error) {
  const auto extent = matrix.extent();
  norm_ = std::max(norm_, extent.norm);
  width_ = std::max(width_, extent.width);
  if (isFromRandomStart) startWeight_ = lowest.weight;
  accuracy_ = request_.accuracyAt(lowest.value, width_);
  residual_ = std::max(residualFor(accuracy_, startWeight_, ops_.dimension()), roundingFloor * norm_);
  lastResidual_ = lowest.residual;
  bestEnergy_ =
      std::min(bestEnergy_, lowest.value + error * norm_);  // a converged one trembles in its last digit
  ops_.context().report({"lanczos", steps_, bestEnergy_, lowest.residual});
}

bool GroundStateGoal::isAboveCeiling(const Tridiagonal& matrix, double margin) const {
  return request_.ceiling < INFINITY &&
         rulesOutEigenvalue(matrix.weightBelow(request_.ceiling + margin), ops_.dimension());
}

Solution GroundStateGoal::solutionWith(std::optional<Level> level) const {
  Solution solution{{}, steps_, accuracy_, roundingOfLevels * norm_};
  if (level) solution.levels.push_back(std::move(*level));
  return solution;
}

}  // namespace fockspace
