// The tables of a product A ⊗ B that is applied to one row at a time. That pays where B scatters the columns
// of rows so long that a tile of them leaves the cache, as in the order by orbits of a large symmetric basis.
#pragma once

#include "kernels/table_store.hpp"

namespace fockspace {

// Both take entries that ascend by target, and count the doubles of a row.
bool suitsSingleRows(const std::vector<simd::ColumnEntry>& entries, std::size_t sourceWidth);
simd::RowChannel planRowChannel(simd::RowSums rows, const std::vector<simd::ColumnEntry>& entries,
                                std::size_t sourceWidth, TableStore& tables);

}  // namespace fockspace
