// What the searches for a cut share: the cost of separating modes, and the way from one side to a cut.
#pragma once

#include "basis/bisection.hpp"
#include "basis/cut.hpp"

namespace fockspace {

struct CutLinks {
  Links all;
  Links ofMoves;  // those of the terms that change a state
};

// A guess from the sector alone.
CutLinks linksOfSector(const Space& space, const Constraints& constraints);
CutLinks linksOfMoves(const Constraints& constraints, const Moves& moves);

// Of the two sides of a bisection, the one that should be the columns.
State columnSide(const Bisection& bisection, State side);

// With the modes of each half in the order that suits the moves, or descending without any.
Cut cutAlong(const Space& space, State columnBits, const Links& ofMoves, const Context& context);

}  // namespace fockspace
