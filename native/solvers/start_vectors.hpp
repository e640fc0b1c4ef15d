// The caller's guesses at the lowest states, on their way to a solver. They can only save time: the solvers
// search from a random vector for whatever the guesses lack.
#pragma once

#include <functional>

#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// In the order of the basis, real or complex, and of any norm.
using Starts = std::vector<StateVector>;

// Throws unless each is finite and not 0. Counts them against the job's memory.
void admitStarts(const Starts& starts, Share share, bool complexProblem, const Context& context);

// Copies a vector from the order of the basis to that of the kernel. A real one may become complex.
using Loader = std::function<void(Elements<const double> from, double* to)>;

// Normalized, and as the kernel takes them. Of more than `count`, those of the lowest energy.
std::vector<VectorOps::Vector> loadStarts(Starts starts, std::size_t count, const Loader& load,
                                          const LinearMap& hamiltonian, const VectorOps& ops);

}  // namespace fockspace
