// The lowest levels from the explicit matrix, of which LAPACK finds all.
#pragma once

#include "kernels/kernel_candidate.hpp"
#include "solvers/request.hpp"

namespace fockspace {

// The most that solveDense holds at once.
double denseBytes(double dim, bool isComplex, const Request& request);

// Vectors are in the order of the basis.
Solution solveDense(const KernelProblem& problem, const Request& request, const VectorOps& ops);

}  // namespace fockspace
