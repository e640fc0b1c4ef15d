// What has been found so far: a B-orthonormal basis Q of an invariant subspace, and its eigenvalues, which
// are those of Q†AQ. Searching on with the projector P = 1 - Q Q†B finds the rest.
#pragma once

#include <optional>

#include "arpack/ranking.hpp"
#include "arpack/transformation.hpp"
#include "linalg/schur_form.hpp"

namespace fockspace::arpack {

class LockedBasis {
 public:
  explicit LockedBasis(const Transformation& op) : op_(op) {}

  std::size_t size() const { return vectors_.size(); }
  const std::vector<Vector>& vectors() const { return vectors_; }
  const std::vector<Complex>& values() const { return values_; }
  // x = P x
  void project(double* x) const { op_.project(vectors_, x); }

  // Adds the vectors, which span an invariant subspace of P OP, and keeps the `count` most wanted
  // eigenvalues, besides those that are settled.
  void merge(std::vector<Vector> found, std::size_t count, const Ranking& ranking);
  // θ of each eigenvalue that is not settled, the most wanted first.
  std::vector<Complex> thetas() const;
  // Exempts the present vectors from later merges. Hermitian problems only.
  void settle() { settled_ = size(); }

  // Moves the eigenvalues and the vectors into the solution.
  void release(Solution& solution);

 private:
  void append(Vector x, double leastRemainder);
  void purifyFrom(std::size_t first);
  void completePairsFrom(std::size_t first, double leastRemainder);
  void keepEigenvectors(std::size_t count, const Ranking& ranking);
  void keepSchurVectors(std::size_t count, const Ranking& ranking);
  void reorder(const std::vector<std::size_t>& order);

  const Transformation& op_;
  std::vector<Vector> vectors_;
  std::vector<Complex> values_;
  std::size_t settled_ = 0;
  std::optional<SchurForm> schur_;  // of Q†AQ, unless A is Hermitian
};

}  // namespace fockspace::arpack
