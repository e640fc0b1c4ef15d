// Reads a row with its columns rearranged. block_plan.hpp describes the tables.
#pragma once

#include "simd/block_plan.hpp"
#include "simd/stretch.hpp"

namespace fockspace::simd {
namespace {

// The pack at a position of the rearranged row, one number at a time. Past the end of the row it is 0.
template <typename Real>
FOCKSPACE_INLINE PackOf<Real> gathered(const Real* row, const Rearrangement& order, std::size_t at) {
  const std::size_t count = order.width - at < packSize<Real> ? order.width - at : packSize<Real>;
  const std::uint32_t* sources = order.sources + at;
#ifdef __AVX512F__
  const __mmask16 mask = (1u << count) - 1;
  const __m512i codes = _mm512_maskz_loadu_epi32(mask, sources), signs = codes & _mm512_set1_epi32(1u << 31);
  if constexpr (sizeof(Real) == sizeof(float)) {
    return FloatPack(__m512i(_mm512_mask_i32gather_ps(FloatPack{}, mask, codes ^ signs, row, 4)) ^ signs);
  } else {
    const Pack values = _mm512_mask_i32gather_pd(Pack{}, mask, _mm512_castsi512_si256(codes ^ signs), row, 8);
    return Pack(__m512i(values) ^ _mm512_cvtepu32_epi64(_mm512_castsi512_si256(signs)) << 32);
  }
#else
  constexpr Real signs[] = {1, -1};
  const auto numberAt = [&](std::size_t k) { return row[sources[k] << 1 >> 1] * signs[sources[k] >> 31]; };
  PackOf<Real> pack{};
  if (count == packSize<Real>) {
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < packSize<Real>; ++k) pack[k] = numberAt(k);
  } else {
    for (std::size_t k = 0; k < count; ++k) pack[k] = numberAt(k);
  }
  return pack;
#endif
}

#ifdef __AVX512F__

// The same through the windows of that pack.
template <typename Real>
FOCKSPACE_INLINE PackOf<Real> picked(const Real* row, const Window* windows, std::size_t at) {
  const float* words = reinterpret_cast<const float*>(row);
  const auto through = [&](const Window& window) {
    const __m512i picks =
        _mm512_cvtepi8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(window.picks)));
    const __m512 values =
        _mm512_maskz_permutex2var_ps(window.taken, _mm512_loadu_ps(words + window.first), picks,
                                     _mm512_loadu_ps(words + window.first + Window::words));
    return __m512i(values) ^ (picks & _mm512_set1_epi32(1u << 31));
  };
  const Window* window = windows + at / packSize<Real>;
  __m512i pack = through(*window);
  while (window->next != 0) {
    window = windows + window->next;
    pack |= through(*window);
  }
  return PackOf<Real>(pack);
}

#endif

// sums += the stretch, from `firstColumn` on, of the part of one row of A x that reads rearranged rows.
template <typename Real, typename Stretch>
FOCKSPACE_INLINE void addRearranged(PackOf<Real>* sums, Stretch stretch, std::size_t firstColumn,
                                    const RowSums& rows, std::size_t row, const TileJob<Real>& job) {
  for (std::size_t e = rows.rearrangedStarts[row]; e < rows.rearrangedStarts[row + 1]; ++e) {
    const RearrangedEntry& entry = rows.rearranged[e];
    const Rearrangement order = job.rearrangements[entry.rearrangement];
    const Real *source = job.x + entry.offset, re = entry.re, im = entry.im;
    const auto addAll = [&](auto read) {
      const auto packAt = [&](std::size_t k) { return read(firstColumn + stretch.at + k * packSize<Real>); };
      if (im == 0) {
        FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) sums[k] += re * packAt(k);
        return;
      }
      FOCKSPACE_UNROLL for (std::size_t k = 0; k < stretch.count; ++k) {
        const PackOf<Real> pack = packAt(k);
        sums[k] += re * pack;
        sums[k] += im * timesI(pack);
      }
    };
#ifdef __AVX512F__
    if (order.windows) {
      addAll([&](std::size_t at) { return picked(source, order.windows, at); });
      continue;
    }
#endif
    addAll([&](std::size_t at) { return gathered(source, order, at); });
  }
}

}  // namespace
}  // namespace fockspace::simd
