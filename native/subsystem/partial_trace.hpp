#pragma once

#include "basis/conversion.hpp"
#include "linalg/stored_matrix.hpp"
#include "subsystem/region.hpp"

namespace fockspace {

// Adds tr_rest(matrix) to the row-major `out`. The matrix is written in the vectors of `table`.
void partialTrace(const StoredMatrix& matrix, const StateTable& table, const Region& region,
                  const RegionStates& rows, Elements<double> out, const Context& context);

}  // namespace fockspace
