// Tabulates the diagonal of one block of the factored kernel.
#pragma once

#include "basis/layout.hpp"
#include "kernels/factorization.hpp"
#include "kernels/table_store.hpp"
#include "runtime/growth_guard.hpp"

namespace fockspace {

struct TileShape {
  std::size_t lanes;
  std::size_t parts;  // doubles for each element: 2 if the vectors are complex

  std::size_t padded(std::size_t count) const { return (count + lanes - 1) / lanes * lanes; }
  std::size_t paddedForFloats(std::size_t rows) const { return 2 * padded((rows + 1) / 2); }
};

// Fills in `diagonal`, `groups` and `combinations`.
void planDiagonal(const Factorization& factors, std::span<const State> rows,
                  const std::vector<State>& columns, TileShape shape, simd::OwnColumns& own,
                  TableStore& store, GrowthGuard& guard);

}  // namespace fockspace
