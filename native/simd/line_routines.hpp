// Inner loops on lines of real numbers, for dense two-body terms. As in routines.hpp, they are compiled once
// for each instruction set. A tile is some rows of a matrix, transposed, so that one pack holds one column.
#pragma once

#include "simd/routines.hpp"

namespace fockspace::simd {

// The most rows in a tile, which floats reach with AVX-512.
constexpr std::size_t tallestTile = 2 * maxLanes;

// A sparse matrix that acts on the packs of a tile. Each row has a multiple of `step` entries.
template <typename Real>
struct TileMatrix {
  static constexpr std::size_t step = 4;
  std::size_t rows;
  const std::size_t* starts;
  const std::uint32_t* sources;  // counted in doubles, as are all offsets into tiles
  const Real* values;
};

// A column of a tile that has one particle more than an intermediate state.
struct CouplingSlot {
  std::uint32_t column;
  std::uint16_t coupling;  // those of a source and a target add up to the place of their coupling
  std::uint16_t isNegative;
};

// Intermediate states with equally many slots.
struct CouplingGroup {
  static constexpr std::size_t mostSources = 8;
  std::size_t count, sources, targets;
  const CouplingSlot* slots;  // for each its sources, then its targets
};

// The same where the sources are also the targets, their signs alternate, and the couplings are a symmetric
// matrix.
struct SymmetricGroup {
  static constexpr std::size_t mostSlots = 10, couplingBits = 8;
  std::size_t count, size;
  // The couplings between the first `split` slots and the others act on a second tile. It is at most half the
  // size.
  std::size_t split;
  std::size_t stride;  // the length of a row of couplings
  // Each is column << couplingBits | coupling. Two are loaded at once, so an odd size is followed by a gap.
  const std::uint32_t* slots;
};

// y = scale A x + shift x + keep y, on at most two packs of neighbouring columns of a matrix.
template <typename Real>
struct PanelJob {
  const Real* x;
  Real* y;
  std::size_t stride, width, firstRow;  // the rows of y before it are left as they are
  Real scale, shift, keep;
  bool hasImaginaryPart;  // the sources from A.rows on then stand for i x
  Real* tile;             // with room for two packs in place of each
};

// targets[a] = Σ_b matrix[rowOffsets[a] + columnOffsets[b]] sources[b]
template <typename Real>
struct LineProduct {
  const Real* matrix;
  const std::uint32_t *rowOffsets, *columnOffsets;
  const Real* const* sources;
  Real* const* targets;
  std::size_t sourceCount, targetCount, length;
};

template <typename Real>
struct LineLoops {
  // Each takes as many rows as a pack has numbers.
  void (*transposeRows)(const Real* const* rows, std::size_t width, Real* tile);
  void (*transposeSums)(const Real* const* rows, const Real* const* others, std::size_t width, Real* tile);
  void (*addTransposed)(const Real* tile, std::size_t width, Real scale, Real* const* rows);

  // out = A in
  void (*applyToTile)(const TileMatrix<Real>& matrix, const Real* in, Real* out);
  void (*applyToPanel)(const TileMatrix<Real>& matrix, const PanelJob<Real>& job);
  // out[target] += ± couplings[target, source] in[source], where each lane has couplings of its own.
  void (*couple)(const CouplingGroup& group, const Real* couplings, const Real* in, Real* out);
  void (*coupleSymmetric)(const SymmetricGroup& group, const Real* couplings, const Real* in,
                          const Real* second, Real* out);

  void (*multiply)(const LineProduct<Real>& product);
  // y = i x, for interleaved complex numbers.
  void (*turn)(const Real* x, Real* y, std::size_t length);
};

// result[a rightCount + b] = left[a] · right[b]
struct LineOverlaps {
  const double *const *left, *const *right;
  std::size_t leftCount, rightCount, length;
  bool isTriangular;  // only those with b <= a are needed
  double* result;
};

struct LineRoutines {
  std::size_t lanes;
  LineLoops<double> doubles;
  LineLoops<float> floats;
  void (*overlaps)(const LineOverlaps& lines);
};

// For the same instruction set.
const LineRoutines& lineRoutines(const Routines& routines = fastest());

template <typename Real>
const LineLoops<Real>& loopsFor(const LineRoutines& routines) {
  if constexpr (sizeof(Real) == sizeof(double)) {
    return routines.doubles;
  } else {
    return routines.floats;
  }
}

extern const LineRoutines baselineLineRoutines, avx2LineRoutines, avx512LineRoutines;

}  // namespace fockspace::simd
