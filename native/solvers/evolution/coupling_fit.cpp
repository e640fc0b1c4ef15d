#include "solvers/evolution/coupling_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace fockspace {
namespace {

// Twice the highest degree, so that the coefficients left out measure the error.
constexpr std::size_t intervals = 2 * highestFitDegree;

// Of T_n(1 - 2s).
std::array<double, intervals + 1> chebyshevCoefficients(std::span<const double> values) {
  const auto halvedAtEnds = [](std::size_t k) { return k % intervals ? 1 : 0.5; };
  std::array<double, intervals + 1> coefficients{};
  for (std::size_t n = 0; n <= intervals; ++n) {
    for (std::size_t j = 0; j <= intervals; ++j) {
      const std::size_t turn = n * j % (2 * intervals);
      const double cosine = 1 - 2 * fitNodes()[std::min(turn, 2 * intervals - turn)];
      coefficients[n] += halvedAtEnds(j) * (values[j] - values[0]) * cosine;
    }
    coefficients[n] *= halvedAtEnds(n) * 2 / intervals;
  }
  coefficients[0] += values[0];
  return coefficients;
}

}  // namespace

const std::vector<double>& fitNodes() {
  // Never freed, since a job may still run while the process exits.
  static const auto& nodes = *[] {
    auto* list = new std::vector<double>;
    for (std::size_t j = 0; j <= intervals; ++j)
      list->push_back((1 - std::cos(std::numbers::pi * j / intervals)) / 2);
    return list;
  }();
  return nodes;
}

std::optional<CouplingFit> fitPolynomial(std::span<const double> values, double tolerance, double jitter) {
  const auto chebyshev = chebyshevCoefficients(values);
  const auto [least, most] = std::ranges::minmax(values);
  // The slope in s is taken to be at most this many times the range of the values.
  constexpr double roundingOfValues = 1e-14, steepness = 8;
  const double noise = roundingOfValues * std::max(-least, most) + steepness * jitter * (most - least);
  const double accuracy = std::max(tolerance, noise);
  std::size_t degree = intervals;
  for (double error = 0; degree > 0; --degree) {
    error += std::abs(chebyshev[degree]);
    if (!(error <= accuracy)) break;
  }
  if (degree > highestFitDegree) return std::nullopt;

  // T_n(1 - 2s) = Σ_j t_j s^j, with t_0 = 1 and t_{j+1} / t_j = -2 (n² - j²) / ((j + 1)(2j + 1)).
  std::vector<double> powers(degree + 1);
  for (std::size_t n = 0; n <= degree; ++n) {
    double term = chebyshev[n];
    for (std::size_t j = 0; j <= n; ++j) {
      powers[j] += term;
      term *= -2.0 * (n * n - j * j) / ((j + 1) * (2 * j + 1));
    }
  }
  return CouplingFit{std::move(powers), accuracy};
}

}  // namespace fockspace
