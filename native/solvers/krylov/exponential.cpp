#include "solvers/krylov/exponential.hpp"

#include <ranges>

namespace fockspace {
namespace {

// The error varies smoothly with λ, and is taken at this many intervals of the spectrum of T.
constexpr std::size_t probes = 8;

// Below this |x|, exp(x) - 1 would cancel, and that many terms of its series reach rounding.
constexpr double smallExponent = 1.0 / 8;
constexpr int seriesTerms = 11;

// (exp(x) - 1) / x for a small x.
Complex relativeGrowth(Complex x) {
  Complex sum = 1;
  for (int n = seriesTerms; n > 1; --n) sum = 1.0 + sum * x * (1.0 / n);
  return sum;
}

}  // namespace

KrylovExponential::KrylovExponential(const Tridiagonal& matrix, const Context& context)
    : origin_(matrix.alpha[0]),
      leak_(isExhausted(matrix) ? 0 : matrix.beta.back()),
      first_(matrix.size()),
      last_(matrix.size()) {
  context.requireMemory(2.0 * sizeof(Rotation) * matrix.size() * matrix.size(), "The Krylov exponential");
  first_.front() = last_.back() = 1;
  ascending_ = levels_ = diagonalize(matrix, context, [&](Rotation rotation) {
    for (double* row : {&first_[rotation.plane], &last_[rotation.plane]}) rotation.apply(row[0], row[1]);
    rotations_.push_back(rotation);
  });
  std::ranges::sort(ascending_);
}

double KrylovExponential::dominantLevel(Complex u) const {
  if (u.real() < 0) return ascending_.front();
  return u.real() > 0 ? ascending_.back() : 0;
}

bool KrylovExponential::isAccurate(Complex u, double tolerance, double rounding) const {
  const double reference = dominantLevel(u);
  std::vector<Complex> factors;
  double squaredNorm = 0;
  for (std::size_t k = 0; k < size(); ++k) {
    factors.push_back(std::exp(u * (levels_[k] - reference)));
    squaredNorm += weight(k) * std::norm(factors[k]);
  }
  const double floor = rounding * std::abs(u) * (ascending_.back() - ascending_.front());
  const double allowed = std::max(tolerance, floor) * std::sqrt(squaredNorm);
  for (std::size_t p = 0; p <= probes; ++p) {
    const double level = ascending_[p * (size() - 1) / probes];
    const Complex atLevel = std::exp(u * (level - reference));
    Complex sum = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double gap = levels_[k] - level;
      const bool isClose = std::norm(u * gap) < smallExponent * smallExponent;
      sum += first_[k] * last_[k] *
             (isClose ? u * atLevel * relativeGrowth(u * gap) : (factors[k] - atLevel) / gap);
    }
    if (!(leak_ * std::abs(sum) <= allowed)) return false;
  }
  return squaredNorm > 0;
}

KrylovExponential::Expansion KrylovExponential::expand(Complex u) const {
  const double reference = dominantLevel(u);
  std::vector<Complex> x;
  for (std::size_t k = 0; k < size(); ++k) x.push_back(first_[k] * std::exp(u * (levels_[k] - reference)));
  for (const Rotation& rotation : rotations_ | std::views::reverse)
    rotation.inverse().apply(x[rotation.plane], x[rotation.plane + 1]);
  return {std::move(x), u * (origin_ + reference)};
}

}  // namespace fockspace
