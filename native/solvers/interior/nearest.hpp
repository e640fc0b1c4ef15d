// The states of a Hamiltonian nearest to an energy, in one basis: checks it, picks a method and runs it.
#pragma once

#include <optional>

#include "solvers/solve.hpp"

namespace fockspace {

struct NearestRequest {
  double near;
  std::size_t count;
  bool needsAll;  // fewer than `count` states in the basis are an error
  bool wantsVectors;
  Method method;
  double tolerance;
  std::optional<std::size_t> maxIterations;  // applications of H; by default it grows with the dimension
  std::uint64_t seed;
};

struct NearestStates {
  std::vector<Level> states;  // ascending
  std::size_t iterations = 0;
};

struct NearestPlan {
  double dim;
  Method method;
  double bytes;  // enough for the solve, tables included
};

NearestPlan planNearest(const BoundOperator& hamiltonian, const NearestRequest& request,
                        const Context& context);

// At most as many states as the basis has. Vectors are in the order of the basis.
NearestStates solveNearest(const BoundOperator& hamiltonian, NearestRequest request, const Context& context);

}  // namespace fockspace
