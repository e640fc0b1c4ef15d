// <bra|O|ket> for many operators on a wide space, in one pass over the states. Each state meets only the few
// operators that act on its excitations.
#pragma once

#include "basis/basis.hpp"
#include "basis/conversion.hpp"

namespace fockspace {

// Each operator must take `from` into the span of `to`, up to forbidden states, as for a RowBuilder.
std::vector<Complex> wideElements(const std::vector<const Terms*>& operators, const Basis& from,
                                  const Basis& to, Elements<const double> bra, Elements<const double> ket,
                                  const Context& context);

}  // namespace fockspace
