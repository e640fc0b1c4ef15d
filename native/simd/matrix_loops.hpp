// The routines of matrix_routines.hpp, for the instruction set of the including file.
#pragma once

#include "simd/matrix_routines.hpp"
#include "simd/stretch.hpp"

namespace fockspace::simd {
namespace {

// Sorted rows are not quite in order, which keeps the processor from fetching ahead by itself.
constexpr std::size_t rowsAhead = 64;

template <bool isComplex, bool hasCodes, bool looksAhead>
double applySlices(const SlicedRows& matrix, const double* x, double* y, const BlockUpdate& given) {
  constexpr std::size_t realPacks = blockWidth / lanes;
  constexpr std::size_t packs = isComplex ? 2 * realPacks : realPacks, doubles = packs * lanes;
  // Copies, since a store to y could otherwise change them.
  const auto [rows, order, diagonal, lengths, firstSources, firstCodes, values, lookahead] = matrix;
  const auto [scale, origin, shift, keep] = given;
  const std::uint32_t* sources = firstSources;
  const std::uint16_t* codes = firstCodes;
  const double scaleOfSums = hasCodes ? scale : scale * values[0];
  Pack dots[sliceHeight] = {};
  for (std::size_t first = 0; first < rows; first += sliceHeight) {
    Pack sums[sliceHeight][packs] = {};
    for (std::size_t left = lengths[first / sliceHeight]; left > 0; --left) {
      FOCKSPACE_UNROLL for (std::size_t r = 0; r < sliceHeight; ++r) {
        const double* source = x + sources[r];
        if constexpr (looksAhead) {
          __builtin_prefetch(x + sources[r + lookahead], 0, 2);
          if (isComplex) __builtin_prefetch(x + sources[r + lookahead] + blockWidth, 0, 2);
        }
        if constexpr (!hasCodes) {
          FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) sums[r][p] += load(source + p * lanes);
          continue;
        }
        const double* value = values + std::size_t(codes[r]) * (isComplex ? 2 : 1);
        FOCKSPACE_UNROLL for (std::size_t p = 0; p < realPacks; ++p) {
          const Pack re = load(source + p * lanes);
          sums[r][p] += value[0] * re;
          if constexpr (isComplex) {
            const Pack im = load(source + blockWidth + p * lanes);
            sums[r][p] -= value[1] * im;
            sums[r][realPacks + p] += value[0] * im;
            sums[r][realPacks + p] += value[1] * re;
          }
        }
      }
      if (looksAhead) __builtin_prefetch(sources + 4 * lookahead);
      sources += sliceHeight;
      if (hasCodes) codes += sliceHeight;
    }
    FOCKSPACE_UNROLL for (std::size_t r = 0; r < sliceHeight; ++r) {
      if (first + r >= rows) continue;
      const std::size_t at = order[first + r] * doubles;
      FOCKSPACE_UNROLL for (std::size_t part = 0; part < doubles; part += blockWidth) {
        __builtin_prefetch(y + at + part + rowsAhead * doubles, 1);
        __builtin_prefetch(x + at + part + rowsAhead * doubles);
      }
      const double factor = scale * (diagonal[first + r] - origin) + shift;
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) {
        const Pack own = load(x + at + p * lanes);
        Pack result = factor * own + scaleOfSums * sums[r][p];
        if (keep != 0) result += keep * load(y + at + p * lanes);
        store(y + at + p * lanes, result);
        dots[r] += own * result;
      }
    }
  }
  FOCKSPACE_UNROLL for (std::size_t r = 1; r < sliceHeight; ++r) dots[0] += dots[r];
  return sumOf(dots[0]);
}

template <bool isComplex>
double applyToBlock(const SlicedRows& matrix, const double* x, double* y, const BlockUpdate& update) {
  constexpr decltype(&applyToBlock<isComplex>) versions[2][2] = {
      {applySlices<isComplex, false, false>, applySlices<isComplex, false, true>},
      {applySlices<isComplex, true, false>, applySlices<isComplex, true, true>}};
  return versions[matrix.codes != nullptr][matrix.lookahead > 0](matrix, x, y, update);
}

// The columns come from main memory.
constexpr std::size_t doublesAhead = 64;

template <bool isComplex>
void sweepColumns(const ColumnSweep& given) {
  constexpr std::size_t parts = isComplex ? 2 : 1;
  const ColumnSweep sweep = given;
  double factors[columnsPerSweep * parts];
  FOCKSPACE_UNROLL for (std::size_t k = 0; k < columnsPerSweep * parts; ++k) factors[k] = sweep.factors[k];
  Pack sums[columnsPerSweep * parts] = {};
  forStretches<1>(sweep.length, [&](auto stretch) {
    const Pack x = stretch.read(sweep.x);
    Pack y = stretch.read(sweep.y);
    FOCKSPACE_UNROLL for (std::size_t c = 0; c < columnsPerSweep; ++c) {
      __builtin_prefetch(sweep.columns + c * sweep.stride + stretch.at + doublesAhead);
      const Pack column = stretch.read(sweep.columns + c * sweep.stride);
      y += factors[parts * c] * column;
      sums[parts * c] += column * x;
      if constexpr (isComplex) {
        const Pack turned = timesI(column);
        y += factors[2 * c + 1] * turned;
        sums[2 * c + 1] += turned * x;
      }
    }
    stretch.write(sweep.y, y);
  });
  FOCKSPACE_UNROLL for (std::size_t k = 0; k < columnsPerSweep * parts; ++k) sweep.sums[k] = sumOf(sums[k]);
}

constexpr MatrixRoutines compiledMatrixRoutines{{applyToBlock<false>, applyToBlock<true>},
                                                {sweepColumns<false>, sweepColumns<true>}};

}  // namespace
}  // namespace fockspace::simd
