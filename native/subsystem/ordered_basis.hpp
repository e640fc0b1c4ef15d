// The basis of some Fock states whose creators stand in a chosen order of the modes.
#pragma once

#include "basis/basis.hpp"

namespace fockspace {

// `order` has every mode of the space, and the states lie in `sector`.
std::shared_ptr<const Basis> orderedBasis(std::shared_ptr<const Sector> sector, const std::vector<int>& modes,
                                          std::vector<State> fockNumbers, const Context& context);

}  // namespace fockspace
