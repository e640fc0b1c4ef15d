// Cuts that a symmetry group respects: each of its elements keeps both halves, or exchanges them.
// The first kind is a bisection of the orbits of the modes. The second colours each orbit with two colours,
// such as up and down, or the sublattices of a spin chain.
#pragma once

#include "basis/cut.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {

// The one that the fewest of the moves cross, if there is any. Without moves it depends on the sector and the
// group alone, and not on the choice of generators.
std::optional<Cut> symmetricCut(const Space& space, const Constraints& constraints,
                                const SymmetryGroup& group, const Moves& moves, const Context& context);

}  // namespace fockspace
