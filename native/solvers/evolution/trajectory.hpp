// A state followed through a list of times.
#pragma once

#include "solvers/evolution/propagator.hpp"

namespace fockspace {

struct TrajectoryRequest {
  StateVector vector;
  Complex startTime;
  std::vector<Complex> times;
  std::vector<Monomials> observables;
  bool wantsVectors, normalizes;
  double tolerance;  // for the whole way
  std::size_t maxIterations;
};

struct Snapshot {
  double logNorm;
  double logMagnification;        // as in Propagator
  std::vector<Complex> averages;  // in the normalized state
  Buffer<double> vector;          // complex
};

std::vector<Snapshot> followTrajectory(const BoundOperator& hamiltonian, const Drives& drives,
                                       TrajectoryRequest request, const Context& context);

}  // namespace fockspace
