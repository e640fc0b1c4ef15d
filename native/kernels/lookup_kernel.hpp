// The kernel for any bases: it finds the matrix elements of each row by lookup. It stores as many rows as its
// budget allows and finds the others anew on each application, which changes the speed but not the digits.
#pragma once

#include "kernels/kernel.hpp"
#include "kernels/row_builder.hpp"

namespace fockspace {

struct Storage {
  double shareOfSpareMemory;
  bool waitsForSecondUse;  // a single application is not worth the memory
};

// For one application of the stored matrix, with a share of building it.
double lookupCycles(const RowBuilder& rows);
double storedBytes(const RowBuilder& rows);

std::shared_ptr<const Kernel> lookupKernel(std::shared_ptr<const RowBuilder> rows, bool complexValues,
                                           bool complexVectors, Storage storage);

}  // namespace fockspace
