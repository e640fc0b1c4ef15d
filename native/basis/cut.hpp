// A division of the modes into two halves, whose states number the rows and the columns of a vector.
#pragma once

#include "basis/constraints.hpp"
#include "runtime/context.hpp"

namespace fockspace {

struct Cut {
  // In each half, the first mode varies slowest.
  std::vector<int> rowModes, columnModes;

  // The modes from the slowest to the fastest.
  std::vector<int> order() const;
  // For each mode, the bits of those that vary faster.
  std::vector<State> fasterBits(const Space& space) const;

  bool operator==(const Cut&) const = default;
};

// The cut behind the order that users see. It depends on the sector alone and not on any operator, so equal
// sectors take each other's vectors. Without constraints it lists the states in ascending order.
Cut standardCut(const Space& space, const Constraints& constraints, const Context& context);

struct TunedCut {
  Cut cut;
  bool beatsStandard;  // by more than reordering both vectors on each application costs
};

// The cut that the fewest moves cross, however the modes are numbered.
TunedCut tunedCut(const Space& space, const Constraints& constraints, const Moves& moves, const Cut& standard,
                  const Context& context);

}  // namespace fockspace
