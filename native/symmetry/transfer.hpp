// Takes eigenstates into another basis by an operator that commutes with H, such as 1 or S₋.
#pragma once

#include "basis/basis.hpp"
#include "basis/monomials.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// P O v for each vector v, normalized, where P projects onto `to`. With `splitsParts`, a complex image gives
// two vectors, its real and its imaginary part: a real H has those as eigenvectors too.
std::vector<StateVector> transferStates(std::vector<StateVector> vectors, const Monomials& monomials,
                                        const Basis& from, const Basis& to, bool splitsParts,
                                        const Context& context);

}  // namespace fockspace
