// Whether two sums of terms are the same operator, although they may be written differently.
#pragma once

#include <optional>

#include "basis/constraints.hpp"

namespace fockspace {

// The origin of a term that a - factor b leaves over, beyond rounding; nothing if a = factor b.
std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor = 1);

// The same, but a difference counts as none if it is a multiple of some Σ weight n − value, as is that
// between U n↑ n↓ and its particle-hole image at half filling.
std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor,
                                            const Space& space, const std::vector<Charge>& charges);

}  // namespace fockspace
