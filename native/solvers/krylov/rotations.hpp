// T = Q diag(θ) Qᵀ by the implicit QL method, with Q as a sequence of plane rotations. Functions of T need
// only a few rows of Q, which take O(n²) time this way, whereas LAPACK would form all of it.
#pragma once

#include <cfloat>
#include <cmath>
#include <complex>

#include "solvers/tridiagonal.hpp"

namespace fockspace {

struct Rotation {
  std::size_t plane;  // it mixes this position and the next
  double cosine, sine;

  template <typename Scalar>
  void apply(Scalar& first, Scalar& second) const {
    const Scalar old = first;
    first = cosine * old - sine * second;
    second = sine * old + cosine * second;
  }
  Rotation inverse() const { return {plane, cosine, -sine}; }
};

// The eigenvalues of T - alpha[0], in no order. A row x becomes x Q under the rotations that `visit` gets.
template <typename Visit>
std::vector<double> diagonalize(const Tridiagonal& matrix, const Context& context, Visit visit) {
  constexpr std::size_t mostSweepsPerValue = 60, sweepsPerCheckpoint = 64;
  constexpr double negligibleCoupling = DBL_EPSILON / 8, smallestSafeSquare = 1e-280;
  const std::size_t n = matrix.size();
  const double width = matrix.extent().width, unit = width > 0 ? std::ldexp(1, std::ilogb(width)) : 1;
  std::vector<double> d(n), e(n);  // the diagonal and the couplings, in that unit
  for (std::size_t j = 0; j < n; ++j) {
    d[j] = (matrix.alpha[j] - matrix.alpha[0]) / unit;
    e[j] = j + 1 < n ? matrix.beta[j] / unit : 0;
  }
  for (std::size_t top = 0, sweeps = 0; top < n;) {
    std::size_t bottom = top;
    while (std::abs(e[bottom]) > negligibleCoupling) ++bottom;
    if (bottom == top) {
      ++top;
      continue;
    }
    if (++sweeps > mostSweepsPerValue * n) throw Error("INTERNAL", "The QL method did not converge.");
    if (sweeps % sweepsPerCheckpoint == 0) context.checkpoint();
    // Wilkinson's shift starts a bulge at the bottom, and each rotation moves it up by one row.
    const double ratio = (d[top + 1] - d[top]) / (2 * e[top]);
    double pivot = d[bottom] - d[top] + e[top] / (ratio + std::copysign(std::sqrt(ratio * ratio + 1), ratio));
    double cosine = 1, sine = 1, carried = 0;
    for (std::size_t i = bottom; i-- > top;) {
      const double bulge = sine * e[i], coupling = cosine * e[i], squared = bulge * bulge + pivot * pivot;
      // Not hypot, which would ask for glibc 2.35.
      const double length =
          squared > smallestSafeSquare ? std::sqrt(squared) : std::abs(std::complex<double>(bulge, pivot));
      e[i + 1] = length;
      sine = length > 0 ? bulge / length : 0;
      cosine = length > 0 ? pivot / length : 1;
      const double below = d[i + 1] - carried, mixed = (d[i] - below) * sine + 2 * cosine * coupling;
      carried = sine * mixed;
      d[i + 1] = below + carried;
      pivot = cosine * mixed - coupling;
      visit(Rotation{i, cosine, sine});
    }
    d[top] -= carried;
    e[top] = pivot;
    e[bottom] = 0;
  }
  for (double& value : d) value *= unit;
  return d;
}

// Whether the Krylov space is invariant to within rounding, which makes every function of T exact.
inline bool isExhausted(const Tridiagonal& matrix) {
  const std::size_t last = matrix.size() - 1;
  constexpr double roundingOfStep = 4e-15;
  return matrix.beta[last] <=
         roundingOfStep * (std::abs(matrix.alpha[last]) + (last ? matrix.beta[last - 1] : 0));
}

}  // namespace fockspace
