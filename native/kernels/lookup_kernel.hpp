// The kernel for any bases: it finds the matrix elements of each row by lookup. It stores as many rows as its
// budget allows and finds the others anew on each application, which changes the speed but not the digits.
#pragma once

#include "kernels/kernel_candidate.hpp"

namespace fockspace {

struct Storage {
  double shareOfSpareMemory;
  bool waitsForSecondUse;  // a single application is not worth the memory
};

// The same kernel, with room for its whole matrix and with none.
struct LookupCandidates {
  KernelCandidate stored, unstored;
};
LookupCandidates lookupCandidates(const KernelProblem& problem, KernelUse use, const Context& context);

// Of one application of the stored matrix.
double storedCycles(const RowBuilder& rows);

SolverKernel buildLookup(const KernelProblem& problem, KernelUse use, const Context& context);

std::shared_ptr<const Kernel> lookupKernel(std::shared_ptr<const RowBuilder> rows, bool complexValues,
                                           bool complexVectors, Storage storage);

}  // namespace fockspace
