// Takes vectors through mode maps into an equivalent basis. lib/solvers/mode-map.ts does so with operators.
#pragma once

#include "basis/basis.hpp"
#include "basis/mode_map.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// The vectors after the maps, one after another, which must take the span of `from` onto that of `to`.
std::vector<StateVector> mapVectors(const std::vector<StateVector>& vectors, const std::vector<ModeMap>& maps,
                                    const Basis& from, const Basis& to, const Context& context);

}  // namespace fockspace
