// Takes a state from one time to another, under i d/dt ψ = H ψ.
#pragma once

#include <functional>

#include "kernels/bound_operator.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

struct StepControl {
  double errorRate;  // the relative error allowed for each unit of time
  std::size_t maxIterations;

  Error failure() const {
    return {"NOT_CONVERGED",
            "The evolution takes more than " + std::to_string(maxIterations) +
                " applications of the Hamiltonian. Raise maxIterations or shorten the time."};
  }
};

// H(t) = H + Σ_k f_k(t) operators[k]
struct Drives {
  std::vector<std::shared_ptr<const BoundOperator>> operators;
  // f_k(times[j]) at k times.size() + j.
  std::function<std::vector<double>(const std::vector<double>& times)> couplingsAt;
  double maxStep;
};

struct TimeSpan {
  double earliest, latest;
};

class Propagator {
 public:
  virtual ~Propagator() = default;

  // The state is kept normalized. Both return the logarithm of the factor that this leaves out.
  virtual double start(const StateVector& vector) = 0;
  virtual Complex advance(Complex from, Complex to) = 0;

  // The logarithm of the factor by which imaginary time has magnified the rounding of the start, relative to
  // the state: it grows like the outermost level that has come into sight.
  virtual double logMagnification() const { return 0; }

  // In the order of the basis.
  virtual StateVector state() const = 0;
};

// Both set memory aside for `spareVectors` vectors of the caller's.
std::unique_ptr<Propagator> krylovPropagator(const BoundOperator& hamiltonian, bool complexVectors,
                                             StepControl control, double spareVectors,
                                             const Context& context);
// In real time only, and within the span.
std::unique_ptr<Propagator> drivenPropagator(const BoundOperator& hamiltonian, const Drives& drives,
                                             TimeSpan span, StepControl control, double spareVectors,
                                             const Context& context);

}  // namespace fockspace
