// The Lanczos recurrence, beta_j v_{j+1} = (H - alpha_j) v_j - beta_{j-1} v_{j-1}, in two vectors.
// They are kept unnormalized, so a step is one application and one sweep.
#pragma once

#include <array>
#include <cmath>

#include "linalg/vector_ops.hpp"
#include "solvers/tridiagonal.hpp"

namespace fockspace {

// In doubles or floats, on two arrays of the caller's.
template <typename Real>
class Recurrence {
 public:
  Recurrence(const LinearMap& map, const VectorOps& ops, Real* first, Real* second)
      : map_(map), ops_(ops), current_(first), previous_(second) {}

  // Begins anew from what `fill` writes into its argument.
  template <typename Fill>
  void restart(Fill fill) {
    fill(current_);
    norm_ = std::sqrt(ops_.dot(current_, current_));
    previousNorm_ = 0;
    matrix_ = {};
  }

  // Begins after a first step that was taken elsewhere. `fill` writes v_0 and v_1, both normalized.
  template <typename Fill>
  void restartAfter(double alpha, double beta, Fill fill) {
    fill(previous_, current_);
    norm_ = previousNorm_ = 1;
    matrix_ = {{alpha}, {beta}};
  }

  // With `sum`, also adds weight v_j to it. The last beta must not be 0.
  void step(double weight = 0, Real* sum = nullptr);

  const Tridiagonal& matrix() const { return matrix_; }
  // Those of the matrix, with the same values, residuals and weights on all ranks.
  std::vector<RitzPair> ritzPairs(std::size_t first, std::size_t count) const;
  RitzPair lowestPair() const;
  double gapAbove(const RitzPair& lowest) const;

  // lastNorm() v_j, for the v_j to which the last step applied H.
  const Real* last() const { return previous_; }
  double lastNorm() const { return previousNorm_; }
  // v_{j+1} times the last beta.
  const Real* next() const { return current_; }

  // The two vectors from which the run goes on, to clean them of rounding errors.
  std::array<Real*, 2> vectors() { return {previous_, current_}; }
  // Free for other use until the next restart.
  Real* scratch() { return previous_; }

 private:
  const LinearMap& map_;
  const VectorOps& ops_;
  Real *current_, *previous_;
  double norm_ = 0, previousNorm_ = 0;
  Tridiagonal matrix_;
};

// In doubles, with vectors of its own.
class Lanczos : public Recurrence<double> {
 public:
  Lanczos(const LinearMap& map, const VectorOps& ops) : Lanczos(map, ops, ops.zeros(), ops.zeros()) {}

 private:
  Lanczos(const LinearMap& map, const VectorOps& ops, VectorOps::Vector first, VectorOps::Vector second)
      : Recurrence(map, ops, first.data(), second.data()),
        first_(std::move(first)),
        second_(std::move(second)) {}

  VectorOps::Vector first_, second_;
};

}  // namespace fockspace
