// The product states that occur in O_M^n_M ... O_1^n_1 |0> for some powers with Σ n = total.
#pragma once

#include "basis/move.hpp"
#include "runtime/context.hpp"

namespace fockspace {

// Ascending.
std::vector<State> reachableStates(const std::vector<Moves>& operators, std::size_t total,
                                   const Context& context);

}  // namespace fockspace
