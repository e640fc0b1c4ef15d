// Between the vectors of an OrbitLayout and the dense blocks X[kept row][column], on which the factored
// kernel works.
#pragma once

#include "basis/orbit_layout.hpp"
#include "linalg/linear_map.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// Real is double or float. The arrays hold the kept rows from `firstRow` to `endRow`, and the vectors of
// those.
template <typename Real>
struct RowFolding {
  const OrbitLayout& layout;
  std::size_t firstRow, endRow;
  bool isComplex;
  const simd::Routines& routines;

  // The columns that the rows hold.
  void unfold(const Real* x, Real* blocks, const Context& context) const;
  // The others, from their mirror images, in the blocks that are wanted. It needs all rows.
  void mirror(Real* blocks, const std::vector<bool>& isWanted, const Context& context) const;
  // y = values + keep y, on the vectors of one row. Returns their part of Re <x|y>.
  double fold(std::size_t kept, const Real* values, double keep, const Real* x, Real* y) const;
};

}  // namespace fockspace
