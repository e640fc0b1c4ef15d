// Where some operators take the vectors of a basis.
#pragma once

#include "basis/basis.hpp"

namespace fockspace {

using Bases = std::vector<std::shared_ptr<const Basis>>;

// Mutually orthogonal bases that together hold O v, for each operator O and each vector v of the source.
// A Hamiltonian that has the charges and symmetries of the source keeps each of them. From a list of states
// there is one target, the list of all that the operators and then the Hamiltonian reach.
Bases targetSectors(const std::shared_ptr<const Basis>& source, const std::vector<Terms>& operators,
                    const Terms& hamiltonian, const Context& context);

}  // namespace fockspace
