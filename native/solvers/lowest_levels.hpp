// The lowest eigenpairs with every copy of each level, by thick-restart Lanczos on a Chebyshev filter.
// One Krylov space holds one copy of a level. So the vectors found are locked, and the search starts again
// orthogonal to them, until a probe shows that nothing lower is left.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

Solution lowestLevelsByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops);

// The most vectors that it holds at once.
double vectorsForLowestLevels(double count);

}  // namespace fockspace
