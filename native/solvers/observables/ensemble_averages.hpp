// Σ_n weight_n <n|O|n> for a list of operators. The states of one basis share the operators' tables.
#pragma once

#include "basis/basis.hpp"
#include "basis/monomials.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

struct EnsemblePart {
  std::shared_ptr<const Basis> basis;
  std::vector<StateVector> vectors;
  std::vector<double> weights;
};

// The bases must all be on the space of the operators.
std::vector<Complex> ensembleAverages(const std::vector<Monomials>& operators,
                                      const std::vector<EnsemblePart>& parts, const Context& context);

}  // namespace fockspace
