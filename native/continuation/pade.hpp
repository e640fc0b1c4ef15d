// A rational function through given values, as Thiele's continued fraction
//   f(z) = a₀ + (z − z₀) / (a₁ + (z − z₁) / (a₂ + ...)).
// Each term takes the point that the terms before it miss by most. That keeps it stable in double precision,
// and it ends as soon as the other points are met within their errors.
#pragma once

#include <span>
#include <vector>

#include "greens/samples.hpp"

namespace fockspace::continuation {

using greens::Complex;

class ContinuedFraction {
 public:
  // Takes the values at iω for the `frequencies` ω. The errors are positive.
  ContinuedFraction(std::span<const double> frequencies, std::span<const Complex> values,
                    std::span<const double> errors);

  Complex at(Complex z) const;

 private:
  std::vector<Complex> nodes_, coefficients_;
};

}  // namespace fockspace::continuation
