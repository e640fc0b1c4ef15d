// The bodies of small_routines.hpp, for the instruction set of the including file.
#pragma once

#include "cthyb/small_routines.hpp"
#include "simd/pack.hpp"

namespace fockspace::cthyb {
namespace {

using simd::KeyPack;
using simd::load;
using simd::Pack;
using simd::store;
using simd::sumOf;
using simd::timesI;

constexpr int lanes = simd::lanes;

// Two sums hide the latency: over even and odd columns, or over the real and imaginary parts of x.
template <bool isComplex, int packs>
FOCKSPACE_INLINE Pack multiplyPacks(const double* a, int stride, int cols, const double* x, double* y) {
  Pack first[packs] = {}, second[packs] = {}, squares = {};
  for (int left = isComplex ? cols : cols / 2; left > 0; --left, x += 2) {
    const double* next = isComplex ? a : a + stride;
    FOCKSPACE_UNROLL for (int p = 0; p < packs; ++p) {
      first[p] += x[0] * load(a + p * lanes);
      second[p] += x[1] * load(next + p * lanes);
    }
    a = next + stride;
  }
  if (!isComplex && cols % 2 == 1) {
    FOCKSPACE_UNROLL for (int p = 0; p < packs; ++p) first[p] += x[0] * load(a + p * lanes);
  }
  FOCKSPACE_UNROLL for (int p = 0; p < packs; ++p) {
    const Pack sum = first[p] + (isComplex ? timesI(second[p]) : second[p]);
    store(y + p * lanes, sum);
    squares += sum * sum;
  }
  return squares;
}

template <bool isComplex>
double multiply(const double* a, int stride, int rows, int cols, const double* x, double* y) {
  Pack squares = {};
  for (; rows > 3 * lanes; rows -= 4 * lanes, a += 4 * lanes, y += 4 * lanes)
    squares += multiplyPacks<isComplex, 4>(a, stride, cols, x, y);
  if (rows > 2 * lanes) {
    squares += multiplyPacks<isComplex, 3>(a, stride, cols, x, y);
  } else if (rows > lanes) {
    squares += multiplyPacks<isComplex, 2>(a, stride, cols, x, y);
  } else if (rows > 0) {
    squares += multiplyPacks<isComplex, 1>(a, stride, cols, x, y);
  }
  return sumOf(squares);
}

template <bool isComplex>
void multiplyTransposed(const double* a, int stride, int rows, int cols, const double* x, double* y) {
  Pack alternating = {};
  FOCKSPACE_UNROLL for (int i = 0; i < lanes; ++i) alternating[i] = i % 2 == 0 ? 1 : -1;
  for (int j = 0; j < cols; ++j, a += stride) {
    Pack direct = {}, crossed = {};
    for (int i = 0; i < rows; i += lanes) {
      direct += load(a + i) * load(x + i);
      if constexpr (isComplex) crossed += load(a + i) * timesI(load(x + i));
    }
    if constexpr (isComplex) {
      y[2 * j] = sumOf(direct * alternating);
      y[2 * j + 1] = -sumOf(crossed * alternating);
    } else {
      y[j] = sumOf(direct);
    }
  }
}

template <bool isComplex>
void addProduct(double* a, int stride, int rows, int cols, const double* x, const double* y) {
  for (int i = 0; i < rows; i += lanes) {
    const Pack part = load(x + i);
    double* place = a + i;
    for (int j = 0; j < cols; ++j, place += stride) {
      if constexpr (isComplex) {
        store(place, load(place) + y[2 * j] * part + y[2 * j + 1] * timesI(part));
      } else {
        store(place, load(place) + y[j] * part);
      }
    }
  }
}

// e^x = 2^n e^r with |r| ≤ ln(2)/2, where Taylor's series to the order 10 is good to 2e-13.
FOCKSPACE_INLINE Pack exponential(Pack x) {
  constexpr double ln2 = 0.6931471805599453, roundsToInteger = 0x1.8p52;
  const Pack rounded = x * (1 / ln2) + roundsToInteger;
  const Pack r = x - (rounded - roundsToInteger) * ln2, r2 = r * r, r4 = r2 * r2;
  const Pack low = (1.0 + r) + r2 * (1.0 / 2 + r * (1.0 / 6));
  const Pack middle = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040));
  const Pack high = (1.0 / 40320 + r * (1.0 / 362880)) + r2 * (1.0 / 3628800);
  return Pack(KeyPack(low + r4 * (middle + r4 * high)) + (KeyPack(rounded) << 52));
}

void decay(double time, const double* energies, int length, const double* x, double* y) {
  for (int i = 0; i < length; i += lanes) {
    const Pack exponent = -time * load(energies + i);
    const auto matters = exponent > -negligibleExponent;
    store(y + i, matters ? exponential(matters ? exponent : Pack{}) * load(x + i) : Pack{});
  }
}

constexpr SmallRoutines compiledSmallRoutines{{multiply<false>, multiplyTransposed<false>, addProduct<false>},
                                              {multiply<true>, multiplyTransposed<true>, addProduct<true>},
                                              decay};

}  // namespace
}  // namespace fockspace::cthyb
