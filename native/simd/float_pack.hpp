// A register of floats, which holds twice as many numbers as a Pack.
#pragma once

#include <utility>

#include "simd/pack.hpp"

namespace fockspace::simd {
namespace {

using FloatPack = float __attribute__((vector_size(8 * lanes)));
using HalfPack = float __attribute__((vector_size(4 * lanes)));
using UnalignedFloatPack = float __attribute__((vector_size(8 * lanes), aligned(4)));
using UnalignedHalfPack = float __attribute__((vector_size(4 * lanes), aligned(4)));

FOCKSPACE_INLINE FloatPack load(const float* from) {
  return *reinterpret_cast<const UnalignedFloatPack*>(from);
}
FOCKSPACE_INLINE void store(float* to, FloatPack pack) { *reinterpret_cast<UnalignedFloatPack*>(to) = pack; }
FOCKSPACE_INLINE HalfPack loadHalf(const float* from) {
  return *reinterpret_cast<const UnalignedHalfPack*>(from);
}
FOCKSPACE_INLINE void storeHalf(float* to, HalfPack half) {
  *reinterpret_cast<UnalignedHalfPack*>(to) = half;
}

// As in pack.hpp, loadFirst and storeFirst touch only n numbers.
#if defined(__AVX512F__)

FOCKSPACE_INLINE FloatPack loadFirst(const float* from, std::size_t n) {
  return _mm512_maskz_loadu_ps((1u << n) - 1, from);
}
FOCKSPACE_INLINE void storeFirst(float* to, FloatPack pack, std::size_t n) {
  _mm512_mask_storeu_ps(to, (1u << n) - 1, pack);
}
FOCKSPACE_INLINE FloatPack joined(HalfPack low, HalfPack high) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(low), high, 1);
}

#elif defined(__AVX2__)

FOCKSPACE_INLINE __m256i firstFloats(std::size_t n) {
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(n), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}
FOCKSPACE_INLINE FloatPack loadFirst(const float* from, std::size_t n) {
  return _mm256_maskload_ps(from, firstFloats(n));
}
FOCKSPACE_INLINE void storeFirst(float* to, FloatPack pack, std::size_t n) {
  _mm256_maskstore_ps(to, firstFloats(n), pack);
}
FOCKSPACE_INLINE FloatPack joined(HalfPack low, HalfPack high) { return _mm256_set_m128(high, low); }

#else

FOCKSPACE_INLINE FloatPack loadFirst(const float* from, std::size_t n) {
  FloatPack pack{};
  for (std::size_t i = 0; i < n; ++i) pack[i] = from[i];
  return pack;
}
FOCKSPACE_INLINE void storeFirst(float* to, FloatPack pack, std::size_t n) {
  for (std::size_t i = 0; i < n; ++i) to[i] = pack[i];
}
FOCKSPACE_INLINE FloatPack joined(HalfPack low, HalfPack high) {
  return __builtin_shufflevector(low, high, 0, 1, 2, 3);
}

#endif

// Lane i of the result is lane source(i) of a and b, laid end to end.
template <auto source, std::size_t... i>
FOCKSPACE_INLINE auto shuffled(FloatPack a, FloatPack b, std::index_sequence<i...>) {
  return __builtin_shufflevector(a, b, source(i)...);
}

constexpr auto wholePack = std::make_index_sequence<2 * lanes>();
constexpr auto halfPack = std::make_index_sequence<lanes>();

FOCKSPACE_INLINE HalfPack lowHalf(FloatPack pack) {
  return shuffled<[](std::size_t i) { return i; }>(pack, pack, halfPack);
}
FOCKSPACE_INLINE HalfPack highHalf(FloatPack pack) {
  return shuffled<[](std::size_t i) { return i + lanes; }>(pack, pack, halfPack);
}

FOCKSPACE_INLINE FloatPack timesI(FloatPack z) {
  return shuffled<[](std::size_t i) { return i % 2 ? i - 1 : 2 * lanes + i + 1; }>(z, -z, wholePack);
}

// Exchanges the off-diagonal blocks of this size in every square of twice the size.
template <std::size_t size>
FOCKSPACE_INLINE void exchangeBlocks(FloatPack (&m)[lanes]) {
  constexpr auto upper = [](std::size_t i) { return i & size ? 2 * lanes + i - size : i; };
  constexpr auto lower = [](std::size_t i) { return i & size ? 2 * lanes + i : i + size; };
  FOCKSPACE_UNROLL for (std::size_t row = 0; row < lanes; ++row) {
    if (row & size) continue;
    const FloatPack a = m[row], b = m[row + size];
    m[row] = shuffled<upper>(a, b, wholePack);
    m[row + size] = shuffled<lower>(a, b, wholePack);
  }
  if constexpr (size > 1) exchangeBlocks<size / 2>(m);
}

// Transposes two squares at once: that of the low halves, and that of the high halves.
FOCKSPACE_INLINE void transpose(FloatPack (&m)[lanes]) { exchangeBlocks<lanes / 2>(m); }

FOCKSPACE_INLINE HalfPack narrowed(Pack pack) { return __builtin_convertvector(pack, HalfPack); }

FOCKSPACE_INLINE double sumOf(FloatPack pack) {
  return sumOf(__builtin_convertvector(lowHalf(pack), Pack) + __builtin_convertvector(highHalf(pack), Pack));
}

}  // namespace
}  // namespace fockspace::simd
