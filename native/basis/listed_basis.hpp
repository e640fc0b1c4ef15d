// Bases of product states in an order that the user chose: a list, or that of pycommute's sector views.
#pragma once

#include "basis/basis.hpp"

namespace fockspace {

// Any distinct physical states. `whole` is the sector without constraints.
std::shared_ptr<const Basis> listedBasis(std::shared_ptr<const Sector> whole, std::vector<State> states,
                                         const Context& context);
// The same from its table.
std::shared_ptr<const Basis> listedBasis(std::shared_ptr<const Sector> whole,
                                         std::shared_ptr<const StateTable> table);

// Each charge of `sector` is the number of fermions in one of some disjoint groups; the first varies slowest.
// The patterns of a group ascend up to half filling and descend above it. The other bits vary fastest.
std::shared_ptr<const Basis> multisectorBasis(std::shared_ptr<const Sector> sector);

}  // namespace fockspace
