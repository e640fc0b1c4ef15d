// A register of doubles, for the instruction set of the including file.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __AVX2__
// GCC 12 mistakes the intrinsics' deliberately undefined operands for errors.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#define FOCKSPACE_INLINE inline __attribute__((always_inline))
#define FOCKSPACE_UNROLL _Pragma("GCC unroll 8")

namespace fockspace::simd {
namespace {

#if defined(__AVX512F__)
constexpr std::size_t lanes = 8;
#elif defined(__AVX2__)
constexpr std::size_t lanes = 4;
#else
constexpr std::size_t lanes = 2;
#endif

using Pack = double __attribute__((vector_size(8 * lanes)));
using KeyPack = long long __attribute__((vector_size(8 * lanes)));
using UnalignedPack = double __attribute__((vector_size(8 * lanes), aligned(8)));

FOCKSPACE_INLINE Pack load(const double* from) { return *reinterpret_cast<const UnalignedPack*>(from); }
FOCKSPACE_INLINE void store(double* to, Pack pack) { *reinterpret_cast<UnalignedPack*>(to) = pack; }

// loadFirst and storeFirst touch fewer than `lanes` doubles; the other lanes load as 0.
// timesI multiplies interleaved complex numbers by i.
#if defined(__AVX512F__)

FOCKSPACE_INLINE Pack loadFirst(const double* from, std::size_t n) {
  return _mm512_maskz_loadu_pd((1u << n) - 1, from);
}
FOCKSPACE_INLINE void storeFirst(double* to, Pack pack, std::size_t n) {
  _mm512_mask_storeu_pd(to, (1u << n) - 1, pack);
}
FOCKSPACE_INLINE Pack timesI(Pack z) { return _mm512_permute_pd(z, 0x55) * Pack{-1, 1, -1, 1, -1, 1, -1, 1}; }
FOCKSPACE_INLINE unsigned maskOfLess(KeyPack a, KeyPack b) { return _mm512_cmplt_epi64_mask(a, b); }
FOCKSPACE_INLINE unsigned maskOfEqual(KeyPack a, KeyPack b) { return _mm512_cmpeq_epi64_mask(a, b); }
FOCKSPACE_INLINE long long smallestOf(KeyPack keys) { return _mm512_reduce_min_epi64(keys); }

FOCKSPACE_INLINE void transpose(Pack (&m)[8]) {
  Pack a[8], b[8];
  FOCKSPACE_UNROLL for (int i = 0; i < 8; i += 2) {
    a[i] = _mm512_unpacklo_pd(m[i], m[i + 1]);
    a[i + 1] = _mm512_unpackhi_pd(m[i], m[i + 1]);
  }
  FOCKSPACE_UNROLL for (int k = 0; k < 4; ++k) {
    const int i = k / 2 * 4 + k % 2;
    b[i] = _mm512_shuffle_f64x2(a[i], a[i + 2], 0x88);
    b[i + 2] = _mm512_shuffle_f64x2(a[i], a[i + 2], 0xdd);
  }
  FOCKSPACE_UNROLL for (int i = 0; i < 4; ++i) {
    m[i] = _mm512_shuffle_f64x2(b[i], b[i + 4], 0x88);
    m[i + 4] = _mm512_shuffle_f64x2(b[i], b[i + 4], 0xdd);
  }
}

#elif defined(__AVX2__)

FOCKSPACE_INLINE KeyPack firstLanes(std::size_t n) { return KeyPack{0, 1, 2, 3} < static_cast<long long>(n); }
FOCKSPACE_INLINE Pack loadFirst(const double* from, std::size_t n) {
  return _mm256_maskload_pd(from, firstLanes(n));
}
FOCKSPACE_INLINE void storeFirst(double* to, Pack pack, std::size_t n) {
  _mm256_maskstore_pd(to, firstLanes(n), pack);
}
FOCKSPACE_INLINE Pack timesI(Pack z) { return _mm256_permute_pd(z, 5) * Pack{-1, 1, -1, 1}; }
FOCKSPACE_INLINE unsigned maskOfLess(KeyPack a, KeyPack b) { return _mm256_movemask_pd(Pack(a < b)); }
FOCKSPACE_INLINE unsigned maskOfEqual(KeyPack a, KeyPack b) { return _mm256_movemask_pd(Pack(a == b)); }
FOCKSPACE_INLINE long long smallestOf(KeyPack keys) {
  const KeyPack swapped = _mm256_permute4x64_epi64(keys, 0x4e), low = keys < swapped ? keys : swapped;
  return low[0] < low[1] ? low[0] : low[1];
}

FOCKSPACE_INLINE void transpose(Pack (&m)[4]) {
  const Pack a[] = {_mm256_unpacklo_pd(m[0], m[1]), _mm256_unpackhi_pd(m[0], m[1]),
                    _mm256_unpacklo_pd(m[2], m[3]), _mm256_unpackhi_pd(m[2], m[3])};
  FOCKSPACE_UNROLL for (int i = 0; i < 2; ++i) {
    m[i] = _mm256_permute2f128_pd(a[i], a[i + 2], 0x20);
    m[i + 2] = _mm256_permute2f128_pd(a[i], a[i + 2], 0x31);
  }
}

#else

FOCKSPACE_INLINE Pack loadFirst(const double* from, std::size_t) { return Pack{*from, 0}; }
FOCKSPACE_INLINE void storeFirst(double* to, Pack pack, std::size_t) { *to = pack[0]; }
FOCKSPACE_INLINE Pack timesI(Pack z) { return Pack{-z[1], z[0]}; }
FOCKSPACE_INLINE unsigned maskOfLess(KeyPack a, KeyPack b) { return (a[0] < b[0]) | (a[1] < b[1]) << 1; }
FOCKSPACE_INLINE unsigned maskOfEqual(KeyPack a, KeyPack b) { return (a[0] == b[0]) | (a[1] == b[1]) << 1; }
FOCKSPACE_INLINE long long smallestOf(KeyPack keys) { return keys[0] < keys[1] ? keys[0] : keys[1]; }

FOCKSPACE_INLINE void transpose(Pack (&m)[2]) {
  const Pack first{m[0][0], m[1][0]}, second{m[0][1], m[1][1]};
  m[0] = first;
  m[1] = second;
}

#endif

FOCKSPACE_INLINE double sumOf(Pack pack) {
  double sum = 0;
  FOCKSPACE_UNROLL for (std::size_t i = 0; i < lanes; ++i) sum += pack[i];
  return sum;
}

}  // namespace
}  // namespace fockspace::simd
