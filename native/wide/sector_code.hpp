// The numbers of the product states of a sector on a wide space. Charges and limits alone need no list: the
// number is the position of a path in their graph. With forbids, the paths that they allow are listed.
#pragma once

#include "basis/state_code.hpp"
#include "runtime/context.hpp"

namespace fockspace {

// In either case, states with the same first excitation have consecutive numbers.
std::shared_ptr<const StateCode> sectorCode(const Space& space, const Constraints& constraints,
                                            const Context& context);

}  // namespace fockspace
