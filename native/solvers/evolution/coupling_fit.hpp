// A coupling within one step as a polynomial in s, which runs from 0 to 1, by Chebyshev interpolation.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace fockspace {

constexpr std::size_t highestFitDegree = 8;

// The values of s at which a fit needs the coupling. They include both ends.
const std::vector<double>& fitNodes();

struct CouplingFit {
  std::vector<double> powers;  // the coefficients of 1, s, s², ...
  double accuracy;             // the tolerance, or the noise of the values if that is larger

  double at(double s) const {
    double sum = 0;
    for (std::size_t j = powers.size(); j-- > 0;) sum = sum * s + powers[j];
    return sum;
  }
};

// The fit of the lowest degree that is within `tolerance`, if there is one.
// `jitter` is the uncertainty of s, which comes from rounding the time.
std::optional<CouplingFit> fitPolynomial(std::span<const double> values, double tolerance, double jitter);

}  // namespace fockspace
