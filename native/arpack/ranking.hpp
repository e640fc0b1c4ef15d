// The order in which a selection rule wants the eigenvalues θ of OP.
#pragma once

#include <numbers>

#include "arpack/problem.hpp"

namespace fockspace::arpack {

struct Ranking {
  Rule rule;  // not bothEnds
  bool isComplex;
  double relativeMargin = 0, absoluteMargin = 0;

  // The lower, the more wanted.
  double rank(Complex theta) const {
    const double imag = isComplex ? theta.imag() : std::abs(theta.imag());
    switch (rule) {
      case Rule::largestReal:
        return -theta.real();
      case Rule::largestMagnitude:
        return -std::abs(theta);
      case Rule::smallestMagnitude:
        return std::abs(theta);
      case Rule::largestImag:
        return -imag;
      case Rule::smallestImag:
        return imag;
      default:
        return theta.real();
    }
  }

  // Then any real number outranks the wanted values: a stray Ritz value does, and so does every place where
  // real arithmetic could hide the locked eigenvalues.
  bool favoursRealAxis() const { return !isComplex && rule == Rule::smallestImag; }

  // Points that rank like θ, as far as `reach` from it if they form a line.
  std::vector<Complex> curveThrough(Complex theta, double reach, std::size_t count) const {
    std::vector<Complex> points;
    for (std::size_t k = 0; k < count; ++k) {
      const double s = (2 * k + 1.0) / count - 1;
      if (rule == Rule::largestMagnitude || rule == Rule::smallestMagnitude) {
        points.push_back(theta * std::polar(1.0, std::numbers::pi * s));
      } else {
        const bool isHorizontal = rule == Rule::largestImag || rule == Rule::smallestImag;
        points.push_back(theta + reach * s * (isHorizontal ? Complex(1) : Complex(0, 1)));
      }
    }
    return points;
  }

  bool precedes(Complex a, Complex b) const { return rank(a) < rank(b); }

  // Whether a precedes b by more than they are uncertain.
  bool clearlyPrecedes(Complex a, Complex b) const {
    return rank(a) < rank(b) - relativeMargin * std::abs(b) - absoluteMargin;
  }
};

}  // namespace fockspace::arpack
