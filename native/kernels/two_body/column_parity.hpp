// A mirror plane of a molecule makes each orbital even or odd, and V(pq, rs) of species_terms.hpp vanishes
// unless pq and rs have the same parity. Such a parity is found from the terms, whether or not the sector
// fixes it.
#pragma once

#include "kernels/two_body/terms.hpp"

namespace fockspace {

struct ColumnParity {
  // Of all parities, the one that divides the column modes most evenly. Possibly no mode is odd.
  ColumnParity(const TwoBodyTerms& operation, State columnBits);

  bool isOdd(State rs) const { return paritySign(rs & oddModes) < 0; }

  State oddModes = 0;
  // Smaller terms are lost in the rounding of floats, and may break the parity.
  double negligible = 0;
};

inline bool crosses(const TwoBodyTerm& term, State side) {
  return (term.created & side) && (term.created & ~side);
}

}  // namespace fockspace
