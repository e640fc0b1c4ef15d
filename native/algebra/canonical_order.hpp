// Sorts terms as expressions list them: by length, then letter by letter.
#pragma once

#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

// The positions of the terms that are not 0. Their letters are below `letterCount`.
Scratch<std::uint32_t> canonicalOrder(const Terms& terms, std::size_t letterCount);

}  // namespace fockspace::algebra
