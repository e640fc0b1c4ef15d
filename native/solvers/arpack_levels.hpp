// The lowest levels by ARPACK, to the same accuracy as by our own methods.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

Solution solveByArpack(const Kernel& kernel, const Request& request, const VectorOps& ops);

}  // namespace fockspace
