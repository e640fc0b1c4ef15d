// Bases on a wide space that are lists of product states.
#pragma once

#include "basis/basis.hpp"
#include "basis/bit_patterns.hpp"

namespace fockspace {

// The states have a field for each mode in `order`, and list their creators in that order.
std::shared_ptr<const StateTable> wideList(const Space& space, const std::vector<int>& order, Words states,
                                           const Context& context);

// All that the operators, and then the Hamiltonian again and again, reach from the states of the source.
std::shared_ptr<const StateTable> wideReachedList(const Basis& source, const std::vector<Terms>& operators,
                                                  const Terms& hamiltonian, const Context& context);

}  // namespace fockspace
