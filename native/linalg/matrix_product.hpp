// C = A B for column-major matrices, with A of rows × inner and B of inner × cols.
#pragma once

#include <cstddef>

#include "runtime/context.hpp"

namespace fockspace {

void multiplyMatrices(const double* a, const double* b, double* c, std::size_t rows, std::size_t inner,
                      std::size_t cols, bool isComplex, const Context& context);

}  // namespace fockspace
