// The lowest eigenpairs of a Hermitian operator by ARPACK, for the solvers of the core.
#pragma once

#include <cstdint>

#include "linalg/eigenpairs.hpp"
#include "linalg/linear_map.hpp"

namespace fockspace {

class Communicator;

// The lowest min(count, dimension), with every copy of a degenerate level, for any dimension. Each has
// |H x - E x| ≲ max(tolerance |E|, rounding). Throws NOT_CONVERGED if a search needs more than maxIterations
// restarts. It reserves its memory while it runs, and reports progress as the stage "arpack". With `comm` it
// is collective, on a map between the shares of the ranks.
Eigenpairs lowestByArpack(const LinearMap& hermitian, std::size_t count, double tolerance,
                          std::size_t maxIterations, std::uint64_t seed, const Context& context,
                          const Communicator* comm = nullptr);

// What that reserves, the eigenvectors included, for a dimension well above count.
double lowestByArpackBytes(std::size_t dimension, bool isComplex, std::size_t count);

}  // namespace fockspace
