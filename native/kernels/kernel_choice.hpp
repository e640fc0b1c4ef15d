// Chooses the kernel for an operator: of the candidates that fit the memory, the one with the fewest cycles.
#pragma once

#include "kernels/kernel_candidate.hpp"

namespace fockspace {

std::shared_ptr<const Kernel> kernelInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                 const Context& context);

SolverKernel kernelInAnyOrder(const KernelProblem& problem, bool complexVectors, const Context& context);

// The least memory in which kernelInAnyOrder finds a kernel. It builds no table that grows with the
// dimension.
double leastKernelBytes(const KernelProblem& problem, bool complexVectors, const Context& context);

}  // namespace fockspace
