// Builds the tables by which the factored kernel computes one block of its result.
#pragma once

#include "kernels/diagonal_planner.hpp"

namespace fockspace {

struct PlannedBlock {
  simd::BlockPlan plan;
  TableStore tables;
  double cycles = 0;  // an estimate for one application
};

// `factors` is of the transposed operator: each move leads from an element of y to the one of x that it
// reads. `block` belongs to the layout of y; `isSquare` says that this is `source`.
PlannedBlock planBlock(const Factorization& factors, const Layout::Block& block, const Layout& source,
                       bool isSquare, TileShape shape, GrowthGuard& guard);

}  // namespace fockspace
