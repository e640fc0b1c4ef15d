// Follows the Lanczos run from one ket: says when it has converged, and then makes its column.
#pragma once

#include "solvers/spectra/residual_test.hpp"

namespace fockspace {

class ColumnRun {
 public:
  // The column comes with its scales. The weight of a parallel element is the overlap of bra and ket.
  ColumnRun(Column column, Frame frame, double tolerance, const Accuracy& accuracy, const VectorOps& ops);

  // The positions of the bras that are neither 0 nor parallel to the ket.
  const std::vector<std::size_t>& skewBras() const { return skewBras_; }

  // After each step, with the overlaps of those bras and the Lanczos vector. Throws NOT_CONVERGED if the
  // steps are used up.
  bool hasConverged(const Tridiagonal& matrix, std::span<const Complex> overlaps);
  Column finish(const Tridiagonal& matrix) &&;

 private:
  Column column_;
  const Accuracy& accuracy_;
  const Context& context_;
  std::vector<std::size_t> skewBras_;
  double power_;  // of the residual in the error
  ResidualTest test_;
  std::size_t nextTest_ = 1;
};

}  // namespace fockspace
