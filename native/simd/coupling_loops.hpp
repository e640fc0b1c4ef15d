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

// `lanes` numbers of a row of doubles. Of floats, those of two rows side by side.
template <typename Real>
FOCKSPACE_INLINE PackOf<Real> rowOfSquare(const Real* const* rows, std::size_t row, std::size_t column) {
  if constexpr (packSize<Real> == lanes) {
    return load(rows[row] + column);
  } else {
    return joined(loadHalf(rows[row] + column), loadHalf(rows[row + lanes] + column));
  }
}

template <typename Real, typename... Rows>
FOCKSPACE_INLINE void transposeSumOf(std::size_t width, Real* tile, Rows... rows) {
  constexpr std::size_t height = packSize<Real>, packsAhead = 3;
  std::size_t j = 0;
  for (; j + lanes <= width; j += lanes) {
    PackOf<Real> square[lanes];
    // The rows are too short for the processor to learn their streams. Floats take two turns to finish a
    // cache line.
    FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes;
                          ++r)(__builtin_prefetch(rows[r + j % height] + j + packsAhead * height), ...);
    FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes; ++r) square[r] = (rowOfSquare(rows, r, j) + ...);
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t c = 0; c < lanes; ++c) store(tile + (j + c) * height, square[c]);
  }
  for (; j < width; ++j) {
    for (std::size_t r = 0; r < height; ++r) tile[j * height + r] = (rows[r][j] + ...);
  }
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
  std::size_t j = 0;
  for (; j + lanes <= width; j += lanes) {
    PackOf<Real> square[lanes];
    FOCKSPACE_UNROLL for (std::size_t c = 0; c < lanes; ++c) square[c] =
        scale * load(tile + (j + c) * height);
    transpose(square);
    FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes; ++r) {
      if constexpr (height == lanes) {
        store(rows[r] + j, load(rows[r] + j) + square[r]);
      } else {
        storeHalf(rows[r] + j, loadHalf(rows[r] + j) + lowHalf(square[r]));
        storeHalf(rows[r + lanes] + j, loadHalf(rows[r + lanes] + j) + highHalf(square[r]));
      }
    }
  }
  for (; j < width; ++j) {
    for (std::size_t r = 0; r < height; ++r) rows[r][j] += scale * tile[j * height + r];
  }
}

template <typename Real>
FOCKSPACE_INLINE PackOf<Real> rowTimesTile(const TileMatrix<Real>& matrix, std::size_t row,
                                           const Real* tile) {
  constexpr std::size_t step = TileMatrix<Real>::step;
  PackOf<Real> sums[step] = {};
  for (std::size_t e = matrix.starts[row], end = matrix.starts[row + 1]; e < end; e += step) {
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < step; ++k) sums[k] +=
        matrix.values[e + k] * load(after(tile, matrix.sources[e + k]));
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

template <typename Real>
void applyToTile(const TileMatrix<Real>& given, const Real* in, Real* out) {
  const TileMatrix<Real> matrix = given;
  for (std::size_t row = 0; row < matrix.rows; ++row)
    store(out + row * packSize<Real>, rowTimesTile(matrix, row, in));
}

// The rows of a panel lie too far apart for the processor to fetch them ahead by itself.
constexpr std::size_t panelRowsAhead = 8;

template <typename Real>
void applyToPanel(const TileMatrix<Real>& givenMatrix, const PanelJob<Real>& givenJob) {
  const TileMatrix<Real> matrix = givenMatrix;
  const PanelJob<Real> job = givenJob;
  forStretches<1, Real>(job.width, [&](auto stretch) {
    for (std::size_t row = 0; row < matrix.rows; ++row) {
      const PackOf<Real> x = stretch.read(job.x + row * job.stride);
      store(job.tile + row * packSize<Real>, x);
      if (job.hasImaginaryPart) store(job.tile + (matrix.rows + row) * packSize<Real>, timesI(x));
    }
    for (std::size_t row = job.firstRow; row < matrix.rows; ++row) {
      Real* y = job.y + row * job.stride;
      if (row + panelRowsAhead < matrix.rows) {
        __builtin_prefetch(y + panelRowsAhead * job.stride + job.width - 1, 1);
        __builtin_prefetch(job.x + row * job.stride + job.width + packSize<Real> - 1, 0, 2);
      }
      PackOf<Real> result =
          job.scale * rowTimesTile(matrix, row, job.tile) + job.shift * load(job.tile + row * packSize<Real>);
      if (job.keep != 0) result += job.keep * stretch.read(y);
      stretch.write(y, result);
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

// A coupling that is loaded once serves two products, so that loads no longer set the pace.
template <typename Real, std::size_t size, std::size_t split>
__attribute__((noinline)) void coupleSymmetric(const CouplingGroup& group, const Real* couplings,
                                               const Real* in, const Real* second, Real* out) {
  const std::size_t stride = group.symmetricStride;
  for (const CouplingSlot *slots = group.slots, *end = slots + group.count * size; slots < end;
       slots += size) {
    PackOf<Real> x[size], z[size], sums[size];
    FOCKSPACE_UNROLL_ALL for (std::size_t a = 0; a < size; ++a) {
      const Real* row = after(couplings, slots[a].coupling * stride);
      x[a] = load(after(in, slots[a].column));
      z[a] = load(after(second, slots[a].column));
      sums[a] = x[a] * load(after(row, slots[a].coupling));
      FOCKSPACE_UNROLL_ALL for (std::size_t b = 0; b < a; ++b) {
        PackOf<Real> coupling = load(after(row, slots[b].coupling));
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
      Real* y = after(out, slots[a].column);
      store(y, load(y) + sums[a]);
    }
  }
}

// Calls the version for the group's sources and split, which are at least these.
template <typename Real, std::size_t size = 1, std::size_t split = 0>
void couple(const CouplingGroup& group, const Real* couplings, const Real* in, const Real* second,
            Real* out) {
  if constexpr (size < CouplingGroup::mostSymmetricSources) {
    if (group.sources > size) return couple<Real, size + 1>(group, couplings, in, second, out);
  }
  if constexpr (size <= CouplingGroup::mostSources) {
    if (group.targets > 0) return coupleAny<Real, size>(group, couplings, in, out);
  }
  if constexpr (split < size / 2) {
    if (group.split > split) return couple<Real, size, split + 1>(group, couplings, in, second, out);
  }
  coupleSymmetric<Real, size, split>(group, couplings, in, second, out);
}

}  // namespace
}  // namespace fockspace::simd
