// Level-1 loops over arrays of doubles or floats. routines.hpp says what each does.
#pragma once

#include "simd/stretch.hpp"

namespace fockspace::simd {
namespace {

// Σ term(stretch, k) over n numbers, in four independent sums.
template <typename Real, typename Term>
FOCKSPACE_INLINE double sumOver(std::size_t n, const Term& term) {
  PackOf<Real> sums[4] = {};
  forStretches<4, Real>(n, [&](auto stretch) {
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) sums[k] += term(stretch, k);
  });
  return sumOf((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

template <typename Real>
[[gnu::flatten]] double dot(const Real* x, const Real* y, std::size_t n) {
  return sumOver<Real>(n, [=](auto s, std::size_t k) { return s.read(x, k) * s.read(y, k); });
}

[[gnu::flatten]] double imaginaryDot(const double* x, const double* y, std::size_t n) {
  return sumOver<double>(n, [=](auto s, std::size_t k) { return timesI(s.read(x, k)) * s.read(y, k); });
}

template <typename Real>
[[gnu::flatten]] double combine(Real re, Real im, const Real* x, Real keep, Real* y, std::size_t n) {
  return sumOver<Real>(n, [=](auto s, std::size_t k) {
    const PackOf<Real> source = s.read(x, k);
    PackOf<Real> result = re * source;
    if (im != 0) result += im * timesI(source);
    if (keep != 0) result += keep * s.read(y, k);
    s.write(y, result, k);
    return result * result;
  });
}

}  // namespace
}  // namespace fockspace::simd
