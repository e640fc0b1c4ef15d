#include "solvers/spectra/column_run.hpp"

#include <cstdio>

#include "solvers/krylov/rotations.hpp"

namespace fockspace {
namespace {

[[noreturn]] void fail(const Accuracy& accuracy, double error, Complex z) {
  char text[320];
  std::snprintf(
      text, sizeof text,
      "The resolvent did not converge within %zu iterations: at z = %.6g%+.3gi the error may be %.2g, "
      "not %.2g. Raise maxIterations, broadening or tolerance.",
      accuracy.maxIterations, z.real(), z.imag(), error, accuracy.tolerance);
  throw Error("NOT_CONVERGED", text);
}

std::vector<std::size_t> skewBrasOf(const Column& column) {
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < column.elements.size(); ++i) {
    if (column.elements[i].scale > 0 && !column.elements[i].isParallel) positions.push_back(i);
  }
  return positions;
}

}  // namespace

ColumnRun::ColumnRun(Column column, Frame frame, double tolerance, const Accuracy& accuracy,
                     const VectorOps& ops)
    : column_(std::move(column)),
      accuracy_(accuracy),
      context_(ops.context()),
      skewBras_(skewBrasOf(column_)),
      power_(skewBras_.empty() ? 2 : 1),
      test_(accuracy, std::pow(tolerance, 1 / power_), frame, ops) {}

bool ColumnRun::hasConverged(const Tridiagonal& matrix, std::span<const Complex> overlaps) {
  for (std::size_t r = 0; r < skewBras_.size(); ++r)
    column_.elements[skewBras_[r]].weights.push_back(overlaps[r]);
  if (isExhausted(matrix)) return true;
  const bool isLast = matrix.size() >= accuracy_.maxIterations;
  if (matrix.size() < nextTest_ && !isLast) return false;
  nextTest_ = matrix.size() + test_.interval(matrix);
  const auto shortfall = test_.findShortfall(matrix);
  if (shortfall && isLast) fail(accuracy_, std::pow(shortfall->residual, power_), shortfall->z);
  if (!shortfall) column_.truncated = matrix;
  return !shortfall;
}

// The weight of the Ritz value k is Σ_j <a|v_j> Q[j][k] Q[0][k].
Column ColumnRun::finish(const Tridiagonal& matrix) && {
  std::vector<Complex*> rows;
  for (const std::size_t i : skewBras_) rows.push_back(column_.elements[i].weights.data());
  std::vector<double> first(matrix.size());
  first[0] = 1;
  column_.energies = diagonalize(matrix, context_, [&](Rotation rotation) {
    const std::size_t j = rotation.plane;
    rotation.apply(first[j], first[j + 1]);
    for (Complex* row : rows) rotation.apply(row[j], row[j + 1]);
  });
  for (double& energy : column_.energies) energy += matrix.alpha[0];
  for (auto& [weights, scale, isParallel] : column_.elements) {
    if (isParallel) weights.resize(first.size(), Complex(weights[0]));
    for (std::size_t k = 0; k < weights.size(); ++k)
      weights[k] *= isParallel ? first[k] * first[k] : first[k];
  }
  return std::move(column_);
}

}  // namespace fockspace
