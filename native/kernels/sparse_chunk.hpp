// Some consecutive rows of a sparse matrix at 6 bytes an element: a column, and a code for one of the few
// distinct values that these rows have.
#pragma once

#include "kernels/row_builder.hpp"
#include "linalg/linear_map.hpp"

namespace fockspace {

struct SparseChunk {
  std::size_t firstRow = 0, rows = 0;
  const double* values = nullptr;  // real, or interleaved complex
  const std::uint32_t *rowEnds = nullptr, *columns = nullptr;
  const std::uint16_t* codes = nullptr;
};

struct ChunkTypes {
  bool complexValues, complexVectors, isSquare;
};

// Updates the chunk's rows of y, and returns their part of Re <x|y>.
// For doubles or floats.
template <typename Real>
double multiply(const SparseChunk& chunk, ChunkTypes types, const Real* x, Real* y, const Update& update);

class ChunkBuilder {
 public:
  static constexpr std::size_t mostValues = UINT16_MAX;

  // Valid until the next call.
  SparseChunk build(const RowBuilder& rows, std::size_t begin, std::size_t end, bool complexValues);

  // Of the last chunk built; a multiple of 8.
  std::size_t bytes() const;
  SparseChunk copyTo(std::byte* memory) const;

 private:
  std::uint16_t codeOf(Complex value);
  std::size_t slotOf(Complex value) const;
  Complex valueOf(std::size_t code) const;

  RowBuilder::Scratch scratch_;
  SparseChunk chunk_;
  bool complexValues_ = false;
  std::vector<double> values_;
  std::vector<std::uint32_t> rowEnds_, columns_;
  std::vector<std::uint16_t> codes_;
  std::vector<std::uint16_t> slots_;  // a hash table of code + 1
  std::size_t valueCount_ = 0;
};

}  // namespace fockspace
