#include "solvers/tridiagonal.hpp"

#include <array>
#include <cfloat>
#include <cmath>

#include "linalg/blas_scope.hpp"
#include "linalg/lapack.hpp"

namespace fockspace {
namespace {

// Eigenvalues are sought to this width, at unit norm, so that eigenvalues near 0 get their digits too.
constexpr double bisectionWidth = DBL_EPSILON / 1024;

// A power of 2, which divides exactly.
double unitFor(double norm) { return norm > 0 ? std::ldexp(1, std::ilogb(norm)) : 1; }

// At unit norm, so that absolute thresholds are relative ones.
Tridiagonal inUnit(Tridiagonal matrix, double unit) {
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    matrix.alpha[j] /= unit;
    matrix.beta[j] /= unit;
  }
  return matrix;
}

// The pivot of T − x = L D Lᵀ that follows `before`. One that is 0 moves by a rounding error.
double nextPivot(double diagonal, double coupling, double before) {
  const double pivot = diagonal - coupling * coupling / before;
  return std::abs(pivot) < DBL_EPSILON * DBL_EPSILON ? DBL_EPSILON * DBL_EPSILON : pivot;
}

// Laguerre's step towards the lowest root of det(T − x), which from below it never passes. The sums of
// 1 / (θ_k − x) and of its square follow from the derivatives of the pivots. 0 at or above the root.
double laguerreStep(const Tridiagonal& matrix, double x) {
  double inverse = 0, slope = 0, curvature = 0;  // 1 / d, −d′ / d and d″ / d of the last pivot
  double sum = 0, sumOfSquares = 0;
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    const double carried = j > 0 ? matrix.beta[j - 1] * matrix.beta[j - 1] * inverse : 0;
    const double pivot = matrix.alpha[j] - x - carried;
    if (!(pivot > 0)) return 0;
    inverse = 1 / pivot;
    curvature = carried * (curvature - 2 * slope * slope) * inverse;
    slope = (1 + carried * slope) * inverse;
    sum += slope;
    sumOfSquares += slope * slope - curvature;
  }
  const double n = matrix.size();
  return n / (sum + std::sqrt((n - 1) * std::max(0.0, n * sumOfSquares - sum * sum)));
}

double lowestEigenvalue(const Tridiagonal& matrix) {
  double x = INFINITY;  // Gershgorin's bound
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    const double radius = (j > 0 ? matrix.beta[j - 1] : 0) + (j + 1 < matrix.size() ? matrix.beta[j] : 0);
    x = std::min(x, matrix.alpha[j] - radius);
  }
  for (;;) {
    const double step = laguerreStep(matrix, x);
    if (!(step > bisectionWidth) || x + step == x) return step > 0 ? x + step : x;
    x += step;
  }
}

// By a twisted factorization (Parlett and Dhillon, Linear Algebra Appl. 267, 247): the pivots from both ends
// meet where the vector is largest, and each element follows from its neighbour towards that place.
std::vector<double> eigenvectorAt(const Tridiagonal& matrix, double value) {
  const auto& [alpha, beta] = matrix;
  const std::size_t n = matrix.size();
  std::vector<double> down(n), up(n), vector(n);
  for (std::size_t j = 0, k = n - 1; j < n; ++j, --k) {
    down[j] = nextPivot(alpha[j] - value, j > 0 ? beta[j - 1] : 0, j > 0 ? down[j - 1] : 1);
    up[k] = nextPivot(alpha[k] - value, j > 0 ? beta[k] : 0, j > 0 ? up[k + 1] : 1);
  }
  const auto mismatch = [&](std::size_t j) { return std::abs(down[j] + up[j] - (alpha[j] - value)); };
  std::size_t twist = 0;
  for (std::size_t j = 1; j < n; ++j) twist = mismatch(j) < mismatch(twist) ? j : twist;
  vector[twist] = 1;
  for (std::size_t j = twist; j-- > 0;) vector[j] = -beta[j] / down[j] * vector[j + 1];
  for (std::size_t j = twist + 1; j < n; ++j) vector[j] = -beta[j - 1] / up[j] * vector[j - 1];
  const double norm = std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
  for (double& element : vector) element /= norm;
  return vector;
}

RitzPair pairOf(double value, std::vector<double> vector, double lastBeta) {
  return {.value = value,
          .residual = std::abs(lastBeta * vector.back()),
          .weight = vector[0] * vector[0],
          .vector = std::move(vector)};
}

}  // namespace

std::vector<RitzPair> Tridiagonal::ritzPairs(std::size_t first, std::size_t count,
                                             const Context& context) const {
  const std::size_t n = size();
  count = std::min(count, n - first);
  const double unit = unitFor(extent().norm);
  auto [diagonal, offDiagonal] = inUnit(*this, unit);
  std::vector<double> values(n), vectors(n * count), work(5 * n);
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
    pairs.push_back(pairOf(values[k] * unit, {vector, vector + n}, beta.back()));
  }
  return pairs;
}

RitzPair Tridiagonal::lowestPair() const {
  const double unit = unitFor(extent().norm);
  const Tridiagonal scaled = inUnit(*this, unit);
  const double value = lowestEigenvalue(scaled);
  return pairOf(value * unit, eigenvectorAt(scaled, value), beta.back());
}

// The negative pivots count the eigenvalues below a trial value. Four such values, whose divisions overlap in
// time, cut the range of the gap's logarithm to a fifth.
double Tridiagonal::gapAbove(double lowest) const {
  constexpr int trials = 4, rounds = 4;
  if (size() < 2) return 0;
  const auto [width, norm] = extent();
  double low = DBL_EPSILON * norm, ratio = 2 * width / low;
  if (!(ratio > 1)) return 0;
  for (int round = 0; round < rounds; ++round) {
    ratio = std::pow(ratio, 1.0 / (trials + 1));
    std::array<double, trials> gaps, pivots, below{};
    for (int t = 0; t < trials; ++t) gaps[t] = ratio * (t > 0 ? gaps[t - 1] : low);
    pivots.fill(1);
    for (std::size_t j = 0; j < size(); ++j) {
      const double square = j > 0 ? beta[j - 1] * beta[j - 1] : 0;
      for (int t = 0; t < trials; ++t) {
        pivots[t] = alpha[j] - lowest - gaps[t] - square / pivots[t];
        below[t] += pivots[t] < 0;
      }
    }
    for (int t = 0; t < trials; ++t) low = below[t] < 2 ? gaps[t] : low;
  }
  return low;
}

// p_j = −p_{j+1} beta_j / d_j. From the end they mostly shrink, so nothing overflows.
std::vector<double> Tridiagonal::polynomialsAt(double energy) const {
  std::vector<double> values(size() + 1, 1);
  for (std::size_t j = 0; j < size(); ++j) {
    values[j] = alpha[j] - energy - (j > 0 ? beta[j - 1] * beta[j - 1] / values[j - 1] : 0);
    if (!(values[j] > 0)) return {};
  }
  for (std::size_t j = size(); j-- > 0;) values[j] = -values[j + 1] * beta[j] / values[j];
  return values;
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
