// The matrix of density_matrices.hpp between tuples, as the overlaps of the lines of
// kernels/two_body/intermediates.hpp.
#pragma once

#include "basis/basis.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// Whether the basis has fermions only, and fills enough of the sector of its charges.
bool suitsLines(const Basis& basis, const Context& context);

StateVector densityByLines(int bodies, const Basis& basis, const StateVector& vector, const Context& context);

}  // namespace fockspace
