// Inner loops on stored matrices and on several vectors. As in routines.hpp, they are compiled once for each
// instruction set.
#pragma once

#include "simd/routines.hpp"

namespace fockspace::simd {

// A block holds this many vectors, state by state. A complex state has its real parts, then its imaginary
// ones.
constexpr std::size_t blockWidth = 8;

// So many rows are summed side by side, which hides the latency of each sum.
constexpr std::size_t sliceHeight = 4;

// Consecutive rows of a Hermitian matrix, regrouped into slices of rows that have nearly the same length.
struct SlicedRows {
  std::size_t rows;
  const std::uint32_t* order;    // the row in each place
  const double* diagonal;        // for each place
  const std::uint32_t* lengths;  // of each slice; shorter rows are filled up
  // Slice after slice: the first element of each of its rows, then the second, and so on.
  const std::uint32_t* sources;  // where the column's state begins in a block
  const std::uint16_t* codes;    // positions in `values`; null if all elements have its first, which is real
  const double* values;          // real, or interleaved complex
  std::size_t lookahead;         // how many elements ahead to prefetch, or 0; `sources` has so many more
};

// y = scale (A - origin) x + shift x + keep y
struct BlockUpdate {
  double scale, origin, shift, keep;
};

constexpr std::size_t columnsPerSweep = 8;

// `columnsPerSweep` columns C of a dense matrix, and the parts of two vectors beside them.
struct ColumnSweep {
  const double* columns;
  std::size_t stride, length;  // in doubles
  const double *factors, *x;
  double *y, *sums;
};

// For each vector of a block: previous = ofImage image + ofCurrent current + ofPrevious previous.
struct LaneFactors {
  double ofImage[blockWidth], ofCurrent[blockWidth], ofPrevious[blockWidth];
};

constexpr std::size_t brasPerSweep = 4;

// outputs[k] = Σ_i factors[k][i] inputs[i], with two more inputs than outputs. An output may be an input.
struct FloatMixing {
  const float* inputs[6];
  float* outputs[4];
  float factors[4][6];
};

// A pair has a version for real numbers and one for complex ones.
struct MatrixRoutines {
  // Updates these rows of the block y, and returns their part of Re <x|y>.
  double (*applyToBlock[2])(const SlicedRows& rows, const double* x, double* y, const BlockUpdate& update);
  // y += C factors and sums = C† x, reading C once.
  void (*sweepColumns[2])(const ColumnSweep& sweep);
  // Re <a|b> for each vector of two blocks. A complex state counts as two.
  void (*dotsOfLanes)(const double* a, const double* b, std::size_t states, double* sums);
  // <bra|b> for `brasPerSweep` ordinary vectors and each vector b of a block. Each bra gets the real parts
  // and then the imaginary ones.
  void (*overlapsWithLanes[2])(const double* const* bras, const double* block, std::size_t begin,
                               std::size_t end, double* sums);
  // Also gives the squared norms of the results. States count as in dotsOfLanes.
  void (*recurInLanes)(const LaneFactors& factors, const double* image, const double* current,
                       double* previous, std::size_t states, double* squares);
  void (*mixIntoTwo)(const FloatMixing& mixing, std::size_t begin, std::size_t end);
  void (*mixIntoFour)(const FloatMixing& mixing, std::size_t begin, std::size_t end);
};

// For the same instruction set.
const MatrixRoutines& matrixRoutines(const Routines& routines = fastest());

extern const MatrixRoutines baselineMatrixRoutines, avx2MatrixRoutines, avx512MatrixRoutines;

}  // namespace fockspace::simd
