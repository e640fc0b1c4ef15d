// The lowest eigenpairs with every copy of each level, by thick-restart Lanczos on a Chebyshev filter.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

Solution lowestLevelsByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops);

// The most vectors that it holds at once.
double vectorsForLowestLevels(double count);

}  // namespace fockspace
