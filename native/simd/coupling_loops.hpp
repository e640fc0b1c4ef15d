// The routines of line_routines.hpp that act on tiles, for the instruction set of the including file.
#pragma once

#include "simd/line_routines.hpp"
#include "simd/stretch.hpp"

#define FOCKSPACE_UNROLL_ALL _Pragma("GCC unroll 16")

namespace fockspace::simd {
namespace {

// The place that lies so many doubles further.
template <typename Real>
FOCKSPACE_INLINE Real* after(Real* start, std::size_t doubles) {
  return start + doubles * (sizeof(double) / sizeof(Real));
}

// Loads of any kind compete for the same two ports, so the loops below take two indices with one.
struct IndexPair {
  FOCKSPACE_INLINE explicit IndexPair(const std::uint32_t* from) {
    __builtin_memcpy(&both, from, sizeof both);
    asm("" : "+r"(both));  // or the compiler loads the halves
  }
  FOCKSPACE_INLINE std::size_t operator[](std::size_t k) const { return std::uint32_t(both >> 32 * k); }

  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
  std::uint64_t both;
};

// A whole square of floats, from the transpositions of its left and its right half.
FOCKSPACE_INLINE void transpose(FloatPack (&m)[2 * lanes]) {
  FloatPack left[lanes], right[lanes];
  FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes; ++r) {
    left[r] =
        shuffled<[](std::size_t i) { return i < lanes ? i : i + lanes; }>(m[r], m[r + lanes], wholePack);
    right[r] = shuffled<[](std::size_t i) { return i < lanes ? i + lanes : i + 2 * lanes; }>(
        m[r], m[r + lanes], wholePack);
  }
  transpose(left);
  transpose(right);
  FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes; ++r) {
    m[r] = left[r];
    m[r + lanes] = right[r];
  }
}

template <typename Real, typename... Rows>
FOCKSPACE_INLINE void transposeSumOf(std::size_t width, Real* tile, Rows... rows) {
  constexpr std::size_t height = packSize<Real>, packsAhead = 3;
  forStretches<1, Real>(width, [&](auto stretch) __attribute__((always_inline)) {
    PackOf<Real> square[height];
    FOCKSPACE_UNROLL_ALL for (std::size_t r = 0; r < height; ++r) {
      // The rows are too short for the processor to learn their streams.
      (__builtin_prefetch(rows[r] + stretch.at + packsAhead * height), ...);
      square[r] = (stretch.read(rows[r]) + ...);
    }
    transpose(square);
    FOCKSPACE_UNROLL_ALL for (std::size_t c = 0; c < height; ++c) {
      if (stretch.isWhole || c < stretch.rest) store(tile + (stretch.at + c) * height, square[c]);
    }
  });
}

template <typename Real>
void transposeRows(const Real* const* rows, std::size_t width, Real* tile) {
  transposeSumOf(width, tile, rows);
}

template <typename Real>
void transposeSums(const Real* const* rows, const Real* const* others, std::size_t width, Real* tile) {
  transposeSumOf(width, tile, rows, others);
}

template <typename Real>
void addTransposed(const Real* tile, std::size_t width, Real scale, Real* const* rows) {
  constexpr std::size_t height = packSize<Real>;
  forStretches<1, Real>(width, [&](auto stretch) {
    PackOf<Real> square[height] = {};
    FOCKSPACE_UNROLL_ALL for (std::size_t c = 0; c < height; ++c) {
      if (stretch.isWhole || c < stretch.rest) square[c] = load(tile + (stretch.at + c) * height);
    }
    transpose(square);
    FOCKSPACE_UNROLL_ALL for (std::size_t r = 0; r < height; ++r)
        stretch.write(rows[r], stretch.read(rows[r]) + scale * square[r]);
  });
}

// The tile has so many packs in the place of each source.
template <std::size_t packs, typename Real>
FOCKSPACE_INLINE void rowTimesTile(const TileMatrix<Real>& matrix, std::size_t row, const Real* tile,
                                   PackOf<Real> (&result)[packs]) {
  constexpr std::size_t step = TileMatrix<Real>::step;
  PackOf<Real> sums[packs][step] = {};
  for (std::size_t e = matrix.starts[row], end = matrix.starts[row + 1]; e < end; e += step) {
    const IndexPair sources[] = {IndexPair(matrix.sources + e), IndexPair(matrix.sources + e + 2)};
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < step; ++k) {
      const Real* source = after(tile, packs * sources[k / 2][k % 2]);
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) sums[p][k] +=
          matrix.values[e + k] * load(source + p * packSize<Real>);
    }
  }
  FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) result[p] =
      (sums[p][0] + sums[p][1]) + (sums[p][2] + sums[p][3]);
}

template <typename Real>
void applyToTile(const TileMatrix<Real>& given, const Real* in, Real* out) {
  const TileMatrix<Real> matrix = given;
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    PackOf<Real> sum[1];
    rowTimesTile(matrix, row, in, sum);
    store(out + row * packSize<Real>, sum[0]);
  }
}

// The rows of a panel lie too far apart for the processor to fetch them ahead by itself.
constexpr std::size_t panelRowsAhead = 4;

template <typename Real>
void applyToPanel(const TileMatrix<Real>& givenMatrix, const PanelJob<Real>& givenJob) {
  const TileMatrix<Real> matrix = givenMatrix;
  const PanelJob<Real> job = givenJob;
  forStretches<2, Real>(job.width, [&](auto stretch) {
    constexpr std::size_t packs = decltype(stretch)::count;
    const auto inTile = [&](std::size_t row, std::size_t p) {
      return job.tile + (row * packs + p) * packSize<Real>;
    };
    for (std::size_t row = 0; row < matrix.rows; ++row) {
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) {
        const PackOf<Real> x = stretch.read(job.x + row * job.stride, p);
        store(inTile(row, p), x);
        if (job.hasImaginaryPart) store(inTile(matrix.rows + row, p), timesI(x));
      }
    }
    for (std::size_t row = job.firstRow; row < matrix.rows; ++row) {
      Real* y = job.y + row * job.stride;
      PackOf<Real> sums[packs];
      rowTimesTile(matrix, row, job.tile, sums);
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) {
        __builtin_prefetch(y + panelRowsAhead * job.stride + stretch.at + (p + 1) * packSize<Real> - 1, 1);
        PackOf<Real> result = job.scale * sums[p] + job.shift * load(inTile(row, p));
        if (job.keep != 0) result += job.keep * stretch.read(y, p);
        stretch.write(y, result, p);
      }
    }
  });
}

template <typename Real, std::size_t sources>
__attribute__((noinline)) void coupleAny(const CouplingGroup& group, const Real* couplings, const Real* in,
                                         Real* out) {
  static constexpr Real signs[] = {1, -1};
  const CouplingSlot* slot = group.slots;
  for (std::size_t left = group.count, targets = group.targets; left > 0; --left) {
    PackOf<Real> x[sources];
    std::size_t places[sources];
    FOCKSPACE_UNROLL for (std::size_t s = 0; s < sources; ++s, ++slot) {
      x[s] = signs[slot->isNegative] * load(after(in, slot->column));
      places[s] = slot->coupling;
    }
    for (const CouplingSlot* end = slot + targets; slot < end; ++slot) {
      const Real* row = after(couplings, slot->coupling);
      PackOf<Real> sum = x[0] * load(after(row, places[0]));
      FOCKSPACE_UNROLL for (std::size_t s = 1; s < sources; ++s) sum += x[s] * load(after(row, places[s]));
      Real* y = after(out, slot->column);
      store(y, load(y) + signs[slot->isNegative] * sum);
    }
  }
}

// Calls the version for the group's sources, which are at least so many.
template <typename Real, std::size_t sources = 1>
void couple(const CouplingGroup& group, const Real* couplings, const Real* in, Real* out) {
  if constexpr (sources < CouplingGroup::mostSources) {
    if (group.sources > sources) return couple<Real, sources + 1>(group, couplings, in, out);
  }
  coupleAny<Real, sources>(group, couplings, in, out);
}

// A coupling that is loaded once serves two products.
template <typename Real, std::size_t size, std::size_t split>
__attribute__((noinline)) void coupleSplit(const SymmetricGroup& group, const Real* couplings, const Real* in,
                                           const Real* second, Real* out) {
  constexpr std::size_t step = size + size % 2, bits = SymmetricGroup::couplingBits;
  const std::size_t stride = group.stride;
  for (const std::uint32_t *slots = group.slots, *end = slots + group.count * step; slots < end;
       slots += step) {
    PackOf<Real> x[size], z[size], sums[size];
    std::size_t places[size];
    FOCKSPACE_UNROLL_ALL for (std::size_t a = 0; a < size; ++a) {
      const std::size_t slot = IndexPair(slots + a / 2 * 2)[a % 2];
      places[a] = slot % (1 << bits);
      const Real* row = after(couplings, places[a] * stride);
      x[a] = load(after(in, slot >> bits));
      z[a] = load(after(second, slot >> bits));
      sums[a] = x[a] * load(after(row, places[a]));
      FOCKSPACE_UNROLL_ALL for (std::size_t b = 0; b < a; ++b) {
        PackOf<Real> coupling = load(after(row, places[b]));
#ifdef __AVX2__
        asm("" : "+v"(coupling));  // or the compiler loads it twice
#endif
        const bool crosses = b < split && a >= split;
        const PackOf<Real> ofA = crosses ? z[a] : x[a], ofB = crosses ? z[b] : x[b];
        if ((a + b) % 2 == 0) {
          sums[a] += coupling * ofB;
          sums[b] += coupling * ofA;
        } else {
          sums[a] -= coupling * ofB;
          sums[b] -= coupling * ofA;
        }
      }
    }
    asm("" : "+r"(slots));  // reading the columns again is cheaper than keeping them
    FOCKSPACE_UNROLL_ALL for (std::size_t a = 0; a < size; ++a) {
      Real* y = after(out, IndexPair(slots + a / 2 * 2)[a % 2] >> bits);
      store(y, load(y) + sums[a]);
    }
  }
}

// Calls the version for the group's size and split, which are at least these.
template <typename Real, std::size_t size = 1, std::size_t split = 0>
void coupleSymmetric(const SymmetricGroup& group, const Real* couplings, const Real* in, const Real* second,
                     Real* out) {
  if constexpr (size < SymmetricGroup::mostSlots) {
    if (group.size > size) return coupleSymmetric<Real, size + 1>(group, couplings, in, second, out);
  }
  if constexpr (split < size / 2) {
    if (group.split > split) return coupleSymmetric<Real, size, split + 1>(group, couplings, in, second, out);
  }
  coupleSplit<Real, size, split>(group, couplings, in, second, out);
}

}  // namespace
}  // namespace fockspace::simd
