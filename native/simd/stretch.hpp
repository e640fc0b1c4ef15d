// Covers an array of doubles or floats by whole packs, and by a partial one at its end.
#pragma once

#include "simd/float_pack.hpp"

namespace fockspace::simd {
namespace {

template <typename Real>
using PackOf = decltype(load(static_cast<const Real*>(nullptr)));

template <typename Real>
constexpr std::size_t packSize = sizeof(Pack) / sizeof(Real);

// `packs` whole packs of an array from position `at`, or with 0 the `rest` numbers that end it.
template <typename Real, std::size_t packs>
struct Stretch {
  static constexpr bool isWhole = packs > 0;
  static constexpr std::size_t count = isWhole ? packs : 1;
  std::size_t at, rest;

  FOCKSPACE_INLINE PackOf<Real> read(const Real* array, std::size_t k = 0) const {
    return isWhole ? load(array + at + k * packSize<Real>) : loadFirst(array + at, rest);
  }
  FOCKSPACE_INLINE void write(Real* array, PackOf<Real> pack, std::size_t k = 0) const {
    if constexpr (isWhole) {
      store(array + at + k * packSize<Real>, pack);
    } else {
      storeFirst(array + at, pack, rest);
    }
  }
};

// Covers n numbers by stretches of up to `most` packs, a power of 2.
template <std::size_t most, typename Real = double, typename Visit>
FOCKSPACE_INLINE void forStretches(std::size_t n, const Visit& visit, std::size_t at = 0) {
  if constexpr (most > 0) {
    for (; at + most * packSize<Real> <= n; at += most * packSize<Real>) visit(Stretch<Real, most>{at, 0});
    forStretches<most / 2, Real>(n, visit, at);
  } else if (at < n) {
    visit(Stretch<Real, 0>{at, n - at});
  }
}

}  // namespace
}  // namespace fockspace::simd
