// A symmetric basis as a list of the representatives of its orbits, for groups that respect no cut.
#pragma once

#include "basis/layout.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {

std::shared_ptr<const StateTable> orbitList(const Space& space, const Layout& layout,
                                            std::shared_ptr<const SymmetryGroup> group,
                                            const Context& context);

// While a list of that many vectors is built.
double orbitListBytes(double size);

}  // namespace fockspace
