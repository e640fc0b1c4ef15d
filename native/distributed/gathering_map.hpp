// Any map on distributed vectors: each rank gathers the whole of x, and computes its own rows of y. That
// divides the work, a stored matrix and the vectors of a solver, but each rank needs room for one whole
// vector.
#pragma once

#include "distributed/shares.hpp"
#include "kernels/kernel_candidate.hpp"

namespace fockspace {

// The map from whole vectors to the rows that a builder lists.
using MapOfRows = std::function<std::shared_ptr<const LinearMap>(std::shared_ptr<const RowBuilder>)>;

// Collective, like the other distributed kernels.
std::shared_ptr<const Kernel> gatheringKernel(const KernelProblem& problem, bool complexVectors,
                                              const MapOfRows& mapOfRows, const Communicator& comm,
                                              const Context& context);

}  // namespace fockspace
