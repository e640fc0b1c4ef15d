// The tables by which the factored kernel computes one block of y = Σ (A ⊗ B) x.
// All is real: a complex column counts as two, and a row has real and imaginary entries.
// A tile is `lanes` rows of doubles or twice as many of floats, transposed, so that one pack holds one
// column.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fockspace::simd {

template <typename T>
struct Slice {
  const T* data = nullptr;
  std::size_t size = 0;
};

// A table that the innermost loops read, in both precisions.
struct Numbers {
  const double* doubles = nullptr;
  const float* floats = nullptr;
};

// value × the row of x that starts at `offset`.
struct RowEntry {
  std::size_t offset;
  double value;
};

// Some of the 16 words of an AVX-512 pack, picked from 32 consecutive ones of a row. A double is two words.
struct Window {
  static constexpr std::size_t words = 16, reach = 32;
  static constexpr std::uint8_t negated = 0x80;
  std::uint32_t first, next;  // `next` is 0 unless the pack needs another window
  std::uint16_t taken;        // a bit for each word of the pack
  std::uint8_t picks[words];
};

// A permutation of the columns, with signs.
struct Rearrangement {
  const std::uint32_t* sources;  // by column, plus 2^31 for the sign −1
  std::size_t width;
  const Window* windows;  // if not null, the same by pack, for the precision at hand
};

// (re + i im) × the row of x that starts at `offset`, rearranged.
struct RearrangedEntry {
  std::size_t offset, rearrangement;
  double re, im;
};

// The matrix A. Row r has real entries from starts[2r] and imaginary ones from starts[2r + 1]. In a symmetric
// basis it may also have rearranged ones.
struct RowSums {
  const std::size_t* starts = nullptr;
  const RowEntry* entries = nullptr;
  const std::size_t* rearrangedStarts = nullptr;
  const RearrangedEntry* rearranged = nullptr;
};

// Column `target` of the tile gains value × column `source` of a panel. Both are offsets in doubles.
struct ColumnEntry {
  std::uint32_t source, target;
  double value;
};

// Few enough source columns that their tile stays in the first-level cache.
struct Panel {
  static constexpr std::size_t maxWidth = 128;
  // Of `firstColumn`, if rearranged rows are read.
  static constexpr std::size_t alignment = Window::words;
  std::uint32_t firstColumn, width;
  std::size_t endOfEntries;
};

// One product A ⊗ B from one block of x.
struct Channel {
  RowSums rows;
  Slice<Panel> panels;
  const ColumnEntry* entries;
};

// Entries of B with one value, among a few consecutive targets. Each is source × `targets` + target −
// `first`.
struct ColumnRun {
  static constexpr std::uint32_t targets = 256;
  std::size_t first, endOfPairs;
  double value;
};

// The same as a channel, for one row at a time.
struct RowChannel {
  RowSums rows;
  std::size_t sourceWidth;
  Slice<ColumnRun> runs;
  const std::uint32_t* pairs;
};

// Some diagonal products Σ_k a_k(row) b_k(column), whose b take few combinations of values.
// Each tile tabulates the sum for every combination.
struct DiagonalGroup {
  std::size_t products, combinations;
  const double* rowFactors;     // [tile of doubles][k][lane], for an even number of tiles
  const double* columnFactors;  // [combination][k]
};

// 1 ⊗ B and the diagonal, by chunks of `lanes` columns, each padded to its longest.
struct OwnColumns {
  const std::uint32_t* lengths = nullptr;  // by chunk
  const std::uint32_t* sources = nullptr;  // offsets into the tile
  Numbers values;
  Numbers diagonal;  // by column
  Slice<DiagonalGroup> groups;
  const std::uint32_t* combinations = nullptr;  // [chunk][group][lane]: offsets into the tile's table
};

struct BlockPlan {
  std::size_t offset, rows, width;
  bool isSquare;  // x has this same block; `own` and `direct` need that
  OwnColumns own;
  RowSums direct;  // A ⊗ 1 within the block
  Slice<Channel> channels;
  Slice<RowChannel> rowChannels = {};
};

// Further terms for some rows of a block, which need not be consecutive.
struct AdditionPlan {
  const std::size_t* targets;  // where each row starts in y
  std::size_t width;
  RowSums direct;
  Slice<Channel> channels;
};

// targets[r][c] = rowFactors[r] columnFactors[c] sources[c][r], for as many c as a tile has rows.
template <typename Real>
struct Transposition {
  const Real* const* sources;
  Real* const* targets;
  const Real *rowFactors, *columnFactors;
  std::size_t rows;  // at most Panel::maxWidth
};

// One application, as one thread sees it. The scratch arrays are aligned and zero-filled at first.
template <typename Real>
struct TileJob {
  const Real* x;
  Real* y;
  Real scale, shift, keep;
  Real *tile, *sums, *spareRow, *diagonalTable;
  const Rearrangement* rearrangements = nullptr;
  Real* sourceRow = nullptr;  // for row channels
  // Where in the whole result `y` starts, and how many of the first columns of each row are wanted.
  std::size_t firstOfY = 0, wantedWidth = SIZE_MAX;
  const std::uint32_t* wantedWidths = nullptr;  // the same by row of the block, if it has row channels
};

}  // namespace fockspace::simd
