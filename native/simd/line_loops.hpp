// The routines of line_routines.hpp, for the instruction set of the including file.
#pragma once

#include "simd/coupling_loops.hpp"

namespace fockspace::simd {
namespace {

constexpr std::size_t registers = lanes == 8 ? 32 : 16;

// The targets from `first` on, `height` at a time while so many are left.
template <typename Real, std::size_t height, typename AnyStretch>
FOCKSPACE_INLINE void multiplyFrom(std::size_t first, const LineProduct<Real>& product, AnyStretch stretch) {
  constexpr std::size_t packs = AnyStretch::count;
  for (; first + height <= product.targetCount; first += height) {
    PackOf<Real> sums[height][packs] = {};
    const Real* rows[height];
    FOCKSPACE_UNROLL for (std::size_t a = 0; a < height; ++a) rows[a] =
        product.matrix + product.rowOffsets[first + a];
    for (std::size_t b = 0; b < product.sourceCount; ++b) {
      PackOf<Real> x[packs];
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) x[p] = stretch.read(product.sources[b], p);
      const std::size_t column = product.columnOffsets[b];
      FOCKSPACE_UNROLL for (std::size_t a = 0; a < height; ++a) {
        FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p) sums[a][p] += rows[a][column] * x[p];
      }
    }
    FOCKSPACE_UNROLL for (std::size_t a = 0; a < height; ++a) {
      FOCKSPACE_UNROLL for (std::size_t p = 0; p < packs; ++p)
          stretch.write(product.targets[first + a], sums[a][p], p);
    }
  }
  if constexpr (height > 1) multiplyFrom<Real, height / 2>(first, product, stretch);
}

template <typename Real>
void multiply(const LineProduct<Real>& given) {
  const LineProduct<Real> product = given;
  forStretches<2, Real>(product.length,
                        [&](auto stretch) { multiplyFrom<Real, registers / 4>(0, product, stretch); });
}

template <typename Real>
void turn(const Real* x, Real* y, std::size_t length) {
  forStretches<1, Real>(length, [=](auto stretch) { stretch.write(y, timesI(stretch.read(x))); });
}

// Lines beyond the last repeat it, and their overlaps are dropped.
void overlaps(const LineOverlaps& lines) {
  constexpr std::size_t height = 4, width = registers / 8;
  const auto lineOf = [](const double* const* all, std::size_t k, std::size_t count) {
    return all[k < count ? k : count - 1];
  };
  for (std::size_t a = 0; a < lines.leftCount; a += height) {
    for (std::size_t b = 0; b < lines.rightCount && (!lines.isTriangular || b < a + height); b += width) {
      const double *left[height], *right[width];
      FOCKSPACE_UNROLL for (std::size_t i = 0; i < height; ++i) left[i] =
          lineOf(lines.left, a + i, lines.leftCount);
      FOCKSPACE_UNROLL for (std::size_t j = 0; j < width; ++j) right[j] =
          lineOf(lines.right, b + j, lines.rightCount);
      Pack sums[width][height] = {};
      forStretches<1>(lines.length, [&](auto stretch) __attribute__((always_inline)) {
        Pack x[height];
        FOCKSPACE_UNROLL for (std::size_t i = 0; i < height; ++i) x[i] = stretch.read(left[i]);
        FOCKSPACE_UNROLL for (std::size_t j = 0; j < width; ++j) {
          const Pack y = stretch.read(right[j]);
          FOCKSPACE_UNROLL for (std::size_t i = 0; i < height; ++i) sums[j][i] += x[i] * y;
        }
      });
      // After a transposition, adding packs sums the lanes of each.
      double totals[width * height];
      FOCKSPACE_UNROLL for (std::size_t k = 0; k < width * height; k += lanes) {
        Pack square[lanes];
        FOCKSPACE_UNROLL for (std::size_t r = 0; r < lanes; ++r) square[r] =
            sums[(k + r) / height][(k + r) % height];
        transpose(square);
        FOCKSPACE_UNROLL for (std::size_t r = 1; r < lanes; ++r) square[0] += square[r];
        store(totals + k, square[0]);
      }
      for (std::size_t i = 0; i < height && a + i < lines.leftCount; ++i) {
        for (std::size_t j = 0; j < width && b + j < lines.rightCount; ++j)
          lines.result[(a + i) * lines.rightCount + b + j] = totals[j * height + i];
      }
    }
  }
}

template <typename Real>
constexpr LineLoops<Real> lineLoops{transposeRows<Real>,   transposeSums<Real>, addTransposed<Real>,
                                    applyToTile<Real>,     applyToPanel<Real>,  couple<Real>,
                                    coupleSymmetric<Real>, multiply<Real>,      turn<Real>};

constexpr LineRoutines compiledLineRoutines{lanes, lineLoops<double>, lineLoops<float>, overlaps};

}  // namespace
}  // namespace fockspace::simd
