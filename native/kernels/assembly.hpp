// The explicit matrix of an operator.
#pragma once

#include "kernels/row_builder.hpp"

namespace fockspace {

// Compressed rows, with ascending columns and no zeros. Complex values are interleaved.
struct CompressedRows {
  std::vector<std::uint32_t> rowOffsets{0}, columns;
  std::vector<double> values;
};

CompressedRows assembleSparse(const RowBuilder& rows, bool isComplex, const Context& context);

// Into a zero-filled matrix whose element (i, j) is at i rowStride + j columnStride.
void assembleDense(const RowBuilder& rows, bool isComplex, double* matrix, std::size_t rowStride,
                   std::size_t columnStride, const Context& context);

}  // namespace fockspace
