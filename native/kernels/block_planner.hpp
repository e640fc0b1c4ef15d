// Builds the tables by which the factored kernel computes one block of its result.
#pragma once

#include "kernels/diagonal_planner.hpp"
#include "kernels/row_images.hpp"

namespace fockspace {

// Some positions of a layout, from the start of a row to the start of another.
struct Positions {
  std::size_t begin, end;

  std::size_t size() const { return end - begin; }
  bool contains(std::size_t position) const { return begin <= position && position < end; }
};

// The rows of a layout that an array holds.
struct HeldRows {
  const Layout& layout;
  Positions positions;
  // In a symmetric basis the layout has the kept rows. These tell where x has the others, and for each kept
  // row how many of its first doubles y needs.
  const RowImages* images = nullptr;
  std::span<const std::uint32_t> neededWidths = {};

  std::optional<RowSource> find(State row) const;

  static HeldRows all(const Layout& layout) { return {layout, {0, layout.size()}}; }
};

// An element of A: a row of y gains value × the row of x that starts at `sourceOffset`, in doubles.
struct RowElement {
  std::size_t row, sourceOffset;
  Complex value;
  std::optional<std::uint32_t> rearrangement;
};

// The part of a product A ⊗ B that reads rows which x does not hold. Offsets are into the whole vector.
struct AbsentProduct {
  std::vector<RowElement> elements;
  std::size_t sourceWidth;
  simd::Slice<simd::Panel> panels;  // none if B is 1
  const simd::ColumnEntry* entries;
};

struct PlannedBlock {
  simd::BlockPlan plan;
  std::vector<AbsentProduct> absent;  // left out of the plan
  TableStore tables;
  double cycles = 0;  // an estimate for one application
};

// The elements, which ascend by row, as a matrix of that many rows.
simd::RowSums tabulateRows(const std::vector<RowElement>& elements, std::size_t rows, TableStore& tables);

// `factors` is of the transposed operator: each move leads from an element of y to the one of x that it
// reads. `block` belongs to the layout of y, which must hold some of its rows.
PlannedBlock planBlock(const Factorization& factors, const Layout::Block& block, HeldRows x, HeldRows y,
                       TileShape shape, GrowthGuard& guard);

}  // namespace fockspace
