// Tr exp(-H/T) O over one basis: from all eigenstates, or estimated from random unit vectors r as
//   dim <r|exp(-H/2T) O exp(-H/2T)|r>,
// a symmetric form that gives the ground state's own averages as T goes to 0.
#pragma once

#include "kernels/bound_operator.hpp"
#include "solvers/request.hpp"

namespace fockspace {

struct TraceRequest {
  std::vector<double> temperatures;
  std::vector<Monomials> observables;
  Method method;
  std::size_t samples;
  double tolerance;
  std::size_t maxIterations;  // for each random vector
  std::uint64_t seed, stream;
};

// Energies count from `lowest`, so that nothing overflows or cancels at a low temperature.
struct Ensemble {
  double lowest;
  double partition;  // Tr exp(-(H - lowest)/T)
  double mean, variance;
  std::vector<Complex> averages;
};

// By sample, then by temperature. Exact traces are one sample, and an empty basis gives none.
std::vector<std::vector<Ensemble>> thermalTraces(const BoundOperator& hamiltonian,
                                                 const TraceRequest& request, const Context& context);

}  // namespace fockspace
