// Whether an operator takes one basis into the span of another.
#pragma once

#include "basis/basis.hpp"
#include "basis/monomials.hpp"

namespace fockspace {

// Throws NOT_CONSERVED, blaming a term, if the operator as a whole breaks a charge or a symmetry of `to`, or
// leads out of its list. Reaching a forbidden state is no fault: the operator is projected.
void requireConservation(const Monomials& monomials, const Terms& terms, const Basis& from, const Basis& to,
                         const Context& context);

}  // namespace fockspace
