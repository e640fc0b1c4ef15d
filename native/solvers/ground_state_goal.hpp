// How far the search for a ground state has come, and how far it must go. Its runs in floats and in doubles
// share one of these.
#pragma once

#include <optional>

#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"
#include "solvers/tridiagonal.hpp"

namespace fockspace {

class GroundStateGoal {
 public:
  // Rounding keeps the residual of one vector from falling below this share of the norm of H.
  static constexpr double roundingFloor = 1e-14;

  GroundStateGoal(const Request& request, const VectorOps& ops) : request_(request), ops_(ops) {}

  const Request& request() const { return request_; }
  std::size_t steps() const { return steps_; }
  double norm() const { return norm_; }
  // The residual at which no lower level can hide any more.
  double residual() const { return residual_; }
  // The residual to aim at for a returned vector, and the one that it may have when it is measured.
  double vectorResidual() const { return std::max(accuracy_, roundingFloor * norm_); }
  double acceptableResidual() const { return 2 * accuracy_ + 30 * roundingFloor * norm_; }

  // Counts a step that led to this matrix, and says whether its Ritz pairs are worth testing now. Throws
  // NOT_CONVERGED if the steps are used up.
  bool countStep(const Tridiagonal& matrix);
  // Reports the lowest Ritz pair, and adapts the goal to it. The gap to the next Ritz value is no help here:
  // it says nothing of levels that are not yet resolved. Rounding may have lowered its value by `error` times
  // the norm.
  void update(const Tridiagonal& matrix, const RitzPair& lowest, bool isFromRandomStart, double error);
  // Whether a run from a random start shows that all levels lie above the request's ceiling plus `margin`.
  bool isAboveCeiling(const Tridiagonal& matrix, double margin) const;

  Solution solutionWith(std::optional<Level> level) const;

 private:
  const Request& request_;
  const VectorOps& ops_;
  std::size_t steps_ = 0, lastTested_ = 0;
  double startWeight_ = 0;  // of the random start in the lowest Ritz vector; 0 if there was none
  double bestEnergy_ = INFINITY, lastResidual_ = INFINITY;
  double norm_ = 0, width_ = 0, accuracy_ = 0, residual_ = 0;
};

}  // namespace fockspace
