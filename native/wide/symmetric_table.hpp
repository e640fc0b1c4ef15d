// The vectors of basis/symmetric_basis.hpp on a wide space.
// The group divides the modes into orbits, and each has an anchor. The representative of a state is its image
// with the lowest number, among those that have one of its excitations on an anchor. With translations these
// are as many as the particles, however large the lattice.
#pragma once

#include "basis/basis.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {

std::shared_ptr<const StateTable> wideSymmetricTable(std::shared_ptr<const Sector> sector,
                                                     std::shared_ptr<const SymmetryGroup> group,
                                                     const Context& context);

}  // namespace fockspace
