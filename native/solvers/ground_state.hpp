// The lowest eigenpair by plain Lanczos: two vectors for the energy. A third one gathers the eigenvector
// while the same steps run again, unless the basis is small enough to keep them. Large problems take most of
// their steps in floats: see float_search.hpp.
//
// A caller's start may be orthogonal to the ground state. So once it has converged, a probe from a random
// vector orthogonal to it must show that nothing else lies as low; if not, the search begins anew without it.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

// No level if all lie above the request's ceiling. `start` is normalized, or empty for a random one.
Solution groundStateByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                              Buffer<double> start = {});

// A short way to several levels: the one that `start` leads to, if a probe in floats finds no other below the
// request's ceiling. Otherwise nothing, and `start` may have been improved.
std::optional<Solution> soleLevelBelowCeiling(const Kernel& hamiltonian, const Request& request,
                                              const VectorOps& ops, Buffer<double>& start);

// Of a normalized vector, which the level takes over. `scratch` is left with H v - energy v.
Level measureLevel(const LinearMap& hamiltonian, Buffer<double> vector, double* scratch,
                   const VectorOps& ops);

}  // namespace fockspace
