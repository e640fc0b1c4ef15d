// The matrix of density_matrices.hpp between tuples, for any basis. The amplitudes of all images A(a) v are
// listed and sorted by their product states, so that those which meet in an overlap become neighbours.
#pragma once

#include "basis/basis.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

StateVector densityBySorting(int bodies, const Basis& basis, const StateVector& vector,
                             const Context& context);

}  // namespace fockspace
