// The routines of matrix_routines.hpp, for the instruction set of the including file.
#pragma once

#include "simd/matrix_routines.hpp"
#include "simd/stretch.hpp"

namespace fockspace::simd {
namespace {

// Sorted rows are not quite in order, which keeps the processor from fetching ahead by itself.
constexpr std::size_t rowsAhead = 64;

constexpr std::size_t packsPerBlock = blockWidth / lanes;

template <bool isComplex, bool hasCodes, bool looksAhead>
double applySlices(const SlicedRows& matrix, const double* x, double* y, const BlockUpdate& given) {
  constexpr std::size_t packs = isComplex ? 2 * packsPerBlock : packsPerBlock, doubles = packs * lanes;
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
        FOCKSPACE_UNROLL for (std::size_t p = 0; p < packsPerBlock; ++p) {
          const Pack re = load(source + p * lanes);
          sums[r][p] += value[0] * re;
          if constexpr (isComplex) {
            const Pack im = load(source + blockWidth + p * lanes);
            sums[r][p] -= value[1] * im;
            sums[r][packsPerBlock + p] += value[0] * im;
            sums[r][packsPerBlock + p] += value[1] * re;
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

void dotsOfLanes(const double* a, const double* b, std::size_t states, double* sums) {
  Pack dots[packsPerBlock] = {};
  for (std::size_t at = 0; at < states * blockWidth; at += blockWidth) {
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < blockWidth; lane += lanes) dots[lane / lanes] +=
        load(a + at + lane) * load(b + at + lane);
  }
  FOCKSPACE_UNROLL for (std::size_t p = 0; p < packsPerBlock; ++p) store(sums + p * lanes, dots[p]);
}

template <bool isComplex>
void overlapsWithLanes(const double* const* bras, const double* block, std::size_t begin, std::size_t end,
                       double* sums) {
  constexpr std::size_t parts = isComplex ? 2 : 1;
  for (std::size_t lane = 0; lane < blockWidth; lane += lanes) {
    Pack re[brasPerSweep] = {}, im[brasPerSweep] = {};
    for (std::size_t i = begin * parts; i < end * parts; i += parts) {
      const Pack x = load(block + i * blockWidth + lane);
      FOCKSPACE_UNROLL for (std::size_t b = 0; b < brasPerSweep; ++b) {
        re[b] += bras[b][i] * x;
        if constexpr (isComplex) {
          const Pack y = load(block + (i + 1) * blockWidth + lane);
          re[b] += bras[b][i + 1] * y;
          im[b] += bras[b][i] * y - bras[b][i + 1] * x;
        }
      }
    }
    FOCKSPACE_UNROLL for (std::size_t b = 0; b < brasPerSweep; ++b) {
      store(sums + 2 * b * blockWidth + lane, re[b]);
      store(sums + (2 * b + 1) * blockWidth + lane, im[b]);
    }
  }
}

void recurInLanes(const LaneFactors& given, const double* image, const double* current, double* previous,
                  std::size_t states, double* squares) {
  const LaneFactors factors = given;
  Pack sums[packsPerBlock] = {};
  for (std::size_t at = 0; at < states * blockWidth; at += blockWidth) {
    FOCKSPACE_UNROLL for (std::size_t lane = 0; lane < blockWidth; lane += lanes) {
      const Pack next = load(factors.ofImage + lane) * load(image + at + lane) +
                        load(factors.ofCurrent + lane) * load(current + at + lane) +
                        load(factors.ofPrevious + lane) * load(previous + at + lane);
      store(previous + at + lane, next);
      sums[lane / lanes] += next * next;
    }
  }
  FOCKSPACE_UNROLL for (std::size_t p = 0; p < packsPerBlock; ++p) store(squares + p * lanes, sums[p]);
}

template <std::size_t outputs>
[[gnu::flatten]] void mixFloats(const FloatMixing& given, std::size_t begin, std::size_t end) {
  constexpr std::size_t inputs = outputs + 2;
  const FloatMixing mixing = given;
  const auto mixStretch = [&](auto stretch) {
    FloatPack sources[inputs];
    FOCKSPACE_UNROLL for (std::size_t i = 0; i < inputs; ++i) sources[i] = stretch.read(mixing.inputs[i]);
    FOCKSPACE_UNROLL for (std::size_t k = 0; k < outputs; ++k) {
      FloatPack sum = mixing.factors[k][0] * sources[0];
      FOCKSPACE_UNROLL for (std::size_t i = 1; i < inputs; ++i) sum += mixing.factors[k][i] * sources[i];
      stretch.write(mixing.outputs[k], sum);
    }
  };
  forStretches<1, float>(end, mixStretch, begin);
}

constexpr MatrixRoutines compiledMatrixRoutines{{applyToBlock<false>, applyToBlock<true>},
                                                {sweepColumns<false>, sweepColumns<true>},
                                                dotsOfLanes,
                                                {overlapsWithLanes<false>, overlapsWithLanes<true>},
                                                recurInLanes,
                                                mixFloats<2>,
                                                mixFloats<4>};

}  // namespace
}  // namespace fockspace::simd
