// Solves (A - σ M) y = x by an LU factorization with partial pivoting: Eigen's if A and M are sparse,
// LAPACK's otherwise. The factorization itself cannot be aborted.
#pragma once

#include <memory>

#include "linalg/stored_matrix.hpp"

namespace fockspace {

struct ShiftedMatrix {
  const StoredMatrix& a;
  Complex sigma = 0;
  const StoredMatrix* mass = nullptr;  // absent: M = 1
  bool complexVectors = false;         // must be set if A, σ or M is complex

  // visit(row, column, value) for the entries of A and then for those of -σ M.
  template <typename Visit>
  void forEachTerm(const Context& context, Visit visit) const {
    a.forEachEntry(context, visit);
    if (mass) {
      mass->forEachEntry(context, [&](std::size_t i, std::size_t j, Complex z) { visit(i, j, -sigma * z); });
    } else {
      for (std::size_t i = 0; i < a.size; ++i) visit(i, i, -sigma);
    }
  }
};

// It holds a reservation, so it must not outlive its Context.
class Factorization {
 public:
  virtual ~Factorization() = default;
  virtual void solve(const double* x, double* y) const = 0;
};

// Null if the matrix is singular to within rounding.
std::unique_ptr<Factorization> factorize(const ShiftedMatrix& matrix, const Context& context);

// The sparse case. Null if a pivot is exactly 0.
std::unique_ptr<Factorization> factorizeSparse(const ShiftedMatrix& matrix, const Context& context);

}  // namespace fockspace
