// The lowest states of a Hamiltonian in one basis: checks it, picks a method and a kernel, and runs them.
#pragma once

#include "kernels/bound_operator.hpp"
#include "solvers/request.hpp"
#include "solvers/start_vectors.hpp"

namespace fockspace {

class Communicator;

struct SolvePlan {
  double dim;
  Method method;
  double bytes;  // the least that it needs, tables included; a stored matrix takes only what is spare beyond
};

// Throws unless the operator is Hermitian, and of a magnitude that Lanczos can handle.
void requireSolvable(const BoundOperator& hamiltonian, const Context& context);

// Throws if the basis is empty, or has fewer than `count` states although all are needed.
void requireEnoughStates(std::size_t dim, std::size_t count, bool needsAll);

// Throws for the dense method, which cannot work on shares.
void requireIterative(Method method);

SolvePlan planSolve(const BoundOperator& hamiltonian, const Request& request, const Context& context);

// At most as many levels as the basis has states. Vectors are in the order of the basis. Only Lanczos uses
// the starts.
Solution solveLowest(const BoundOperator& hamiltonian, Request request, const Context& context,
                     Starts starts = {});
// The same on all ranks together. Vectors are this rank's shares.
Solution solveLowestOnRanks(const BoundOperator& hamiltonian, Request request, const Communicator& comm,
                            const Context& context, Starts starts = {});

struct SolveProblem {
  std::shared_ptr<const BoundOperator> hamiltonian;
  Request request;
  Starts starts;
};

// Small problems at once, each on one thread. If memory is short, it solves only the first.
std::vector<Solution> solveSideBySide(std::vector<SolveProblem> problems, const Context& context);

}  // namespace fockspace
