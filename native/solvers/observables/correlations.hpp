// <v|A_i B_j|v> = Σ_t <P_t A_i† v|P_t B_j v>, over the sectors t to which the B_j lead. These keep the
// conditions and the boson dimensions of the basis, so each factor acts within the constrained space.
#pragma once

#include "basis/basis.hpp"
#include "basis/monomials.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// Row after row. With a communicator, the vector is a share and the call is collective.
std::vector<Complex> correlations(const std::vector<Monomials>& left, const std::vector<Monomials>& right,
                                  const std::shared_ptr<const Basis>& basis, const StateVector& vector,
                                  const Communicator* comm, const Context& context);

}  // namespace fockspace
