// Level-1 loops over arrays of doubles. routines.hpp says what each does.
#pragma once

#include "simd/pack.hpp"

namespace fockspace::simd {
namespace {

// Σ term(stretch, k) over n doubles, in four independent sums.
template <typename Term>
FOCKSPACE_INLINE double sumOver(std::size_t n, const Term& term) {
  Pack sums[4] = {};
  forStretches<4>(n, [&](auto stretch) {
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) sums[k] += term(stretch, k);
  });
  return sumOf((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

[[gnu::flatten]] double dot(const double* x, const double* y, std::size_t n) {
  return sumOver(n, [=](auto s, std::size_t k) { return s.read(x, k) * s.read(y, k); });
}

[[gnu::flatten]] double imaginaryDot(const double* x, const double* y, std::size_t n) {
  return sumOver(n, [=](auto s, std::size_t k) { return timesI(s.read(x, k)) * s.read(y, k); });
}

[[gnu::flatten]] double combine(double re, double im, const double* x, double keep, double* y,
                                std::size_t n) {
  return sumOver(n, [=](auto s, std::size_t k) {
    const Pack source = s.read(x, k);
    Pack result = re * source;
    if (im != 0) result += im * timesI(source);
    if (keep != 0) result += keep * s.read(y, k);
    s.write(y, result, k);
    return result * result;
  });
}

}  // namespace
}  // namespace fockspace::simd
