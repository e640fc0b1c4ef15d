// The Lanczos recurrence, beta_j v_{j+1} = (H - alpha_j) v_j - beta_{j-1} v_{j-1}, in two vectors.
// They are kept unnormalized, so a step is one application and one sweep.
#pragma once

#include <cmath>

#include "linalg/vector_ops.hpp"
#include "solvers/tridiagonal.hpp"

namespace fockspace {

class Lanczos {
 public:
  Lanczos(const LinearMap& map, const VectorOps& ops)
      : map_(map), ops_(ops), current_(ops.zeros()), previous_(ops.zeros()) {}

  // Begins anew from what `fill` writes into its argument.
  template <typename Fill>
  void restart(Fill fill) {
    fill(current_.data());
    norm_ = std::sqrt(ops_.dot(current_.data(), current_.data()));
    previousNorm_ = 0;
    matrix_ = {};
  }

  // With `sum`, also adds weight v_j to it. The last beta must not be 0.
  void step(double weight = 0, double* sum = nullptr);

  const Tridiagonal& matrix() const { return matrix_; }
  // Those of the matrix, with the same values, residuals and weights on all ranks.
  std::vector<RitzPair> ritzPairs(std::size_t first, std::size_t count) const;

  // lastNorm() v_j, for the v_j to which the last step applied H.
  const double* last() const { return previous_.data(); }
  double lastNorm() const { return previousNorm_; }

  // Free for other use until the next restart.
  double* scratch() { return previous_.data(); }

 private:
  const LinearMap& map_;
  const VectorOps& ops_;
  VectorOps::Vector current_, previous_;
  double norm_ = 0, previousNorm_ = 0;
  Tridiagonal matrix_;
};

}  // namespace fockspace
