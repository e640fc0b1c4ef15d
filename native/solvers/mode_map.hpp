// A unitary U that takes product states to product states, up to a sign, and so one sector to another. It
// acts in three steps:
//   1. a factor (−1)^n for the occupation n of each negated mode;
//   2. with `flipsSpins`, |m> → |−m>; with `swapsHoles`, U c† U† = c and U|0> = |full>;
//   3. mode m moves to image[m], with the sign of reordering the fermions.
// lib/solvers/mode-map.ts has the same U acting on operators.
#pragma once

#include "basis/basis.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

struct ModeMap {
  std::vector<int> image, negated;
  bool flipsSpins, swapsHoles;
};

// The vectors after the maps, one after another, which must take the sector `from` onto the sector `to`.
std::vector<StateVector> mapVectors(const std::vector<StateVector>& vectors, const std::vector<ModeMap>& maps,
                                    const Basis& from, const Basis& to, const Context& context);

}  // namespace fockspace
