#include "solvers/tridiagonal.hpp"

#include <cfloat>
#include <cmath>

#include "linalg/blas_scope.hpp"
#include "linalg/lapack.hpp"

namespace fockspace {
namespace {

// Bisection goes on to this width, at unit norm, so that eigenvalues near 0 get their digits too.
constexpr double bisectionWidth = DBL_EPSILON / 1024;

}  // namespace

std::vector<RitzPair> Tridiagonal::ritzPairs(std::size_t first, std::size_t count,
                                             const Context& context) const {
  const std::size_t n = size();
  count = std::min(count, n - first);
  // At unit norm, LAPACK's absolute thresholds are relative ones.
  const double norm = extent().norm;
  const double unit = norm > 0 ? std::ldexp(1, std::ilogb(norm)) : 1;  // a power of 2 divides exactly
  std::vector<double> diagonal = alpha, offDiagonal = beta, values(n), vectors(n * count), work(5 * n);
  for (std::size_t j = 0; j < n; ++j) {
    diagonal[j] /= unit;
    offDiagonal[j] /= unit;
  }
  std::vector<int> integerWork(5 * n), failed(n);
  int found = 0, info = 0;
  {
    const BlasScope scope(context);
    lapack::dstevx_("V", "I", n, diagonal.data(), offDiagonal.data(), 0, 0, first + 1, first + count,
                    bisectionWidth, found, values.data(), vectors.data(), n, work.data(), integerWork.data(),
                    failed.data(), info, 1, 1);
  }
  lapack::checkInfo(info, "dstevx");
  std::vector<RitzPair> pairs;
  for (int k = 0; k < found; ++k) {
    const double* vector = &vectors[k * n];
    pairs.push_back({.value = values[k] * unit,
                     .residual = std::abs(beta.back() * vector[n - 1]),
                     .weight = vector[0] * vector[0],
                     .vector = {vector, vector + n}});
  }
  return pairs;
}

Tridiagonal::Extent Tridiagonal::extent() const {
  double lowest = alpha[0], highest = alpha[0];
  for (std::size_t j = 0; j < size(); ++j) {
    const double radius = beta[j] + (j > 0 ? beta[j - 1] : 0);
    lowest = std::min(lowest, alpha[j] - radius);
    highest = std::max(highest, alpha[j] + radius);
  }
  return {highest - lowest, std::max(-lowest, highest)};
}

// The pivots d_j of T − energy = L D Lᵀ are all positive if and only if T has no eigenvalue at or below the
// energy (Sylvester), and they give the polynomials: |p_{j+1}| = |p_j| d_j / beta_j.
double Tridiagonal::weightBelow(double energy) const {
  double pivot = 1, polynomial = 1, sum = 1;
  for (std::size_t j = 0; j < size(); ++j) {
    pivot = alpha[j] - energy - (j > 0 ? beta[j - 1] * beta[j - 1] / pivot : 0);
    if (!(pivot > 0)) return 1;
    polynomial *= pivot / beta[j];
    sum += polynomial * polynomial;
  }
  return 1 / sum;
}

}  // namespace fockspace
