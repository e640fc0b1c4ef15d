// The lowest eigenpairs with every copy of each level, by thick-restart Lanczos on a Chebyshev filter.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

// `starts` are at most `count` normalized guesses at the eigenvectors. The energies do not depend on them.
Solution lowestLevelsByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                               std::vector<VectorOps::Vector> starts = {});

// The most vectors that it holds at once, beside the starts.
double vectorsForLowestLevels(double count);

}  // namespace fockspace
