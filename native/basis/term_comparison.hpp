// Whether two sums of terms are the same operator, although they may be written differently.
#pragma once

#include <optional>

#include "basis/term.hpp"

namespace fockspace {

// The origin of a term that a - factor b leaves over, beyond rounding; nothing if a = factor b.
std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor = 1);

}  // namespace fockspace
