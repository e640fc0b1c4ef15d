// The lowest eigenpair by plain Lanczos: two vectors for the energy. A third one gathers the eigenvector
// while the same steps run again.
#pragma once

#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

// No level if all lie above the request's ceiling.
Solution groundStateByLanczos(const LinearMap& hamiltonian, const Request& request, const VectorOps& ops,
                              Buffer<double> start = {});

// Of a normalized vector, which the level takes over. `scratch` is overwritten.
Level measureLevel(const LinearMap& hamiltonian, Buffer<double> vector, double* scratch,
                   const VectorOps& ops);

}  // namespace fockspace
