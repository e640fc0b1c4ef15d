// The factored kernel on distributed vectors. A rank computes its own rows of y: first the terms that read
// other ranks' rows of x, as those arrive, then all the rest by the serial loops. Making and applying such a
// kernel is collective. Its rows and columns count this rank's shares, whereas its cycles and the <x|y> that
// it returns are those of all ranks. The communicator must outlive it.
// Where the bases have no rows that a rank could unfold alone, gathering_map.hpp stands in.
#pragma once

#include "distributed/shares.hpp"
#include "kernels/kernel_choice.hpp"

namespace fockspace {

// The twins of kernelInBasisOrder and kernelInAnyOrder. The order of the latter is a Layout, or that
// of the basis.
std::shared_ptr<const Kernel> distributedInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                      const Communicator& comm, const Context& context);
SolverKernel distributedInAnyOrder(const KernelProblem& problem, bool complexVectors,
                                   const Communicator& comm, const Context& context);

// The most that a rank's exchanges hold at one time, for a share of that many bytes.
inline double exchangeBytes(double shareBytes) { return shareBytes / 8; }

}  // namespace fockspace
