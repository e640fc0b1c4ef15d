// Products, commutators and anticommutators of polynomials.
#pragma once

#include "algebra/word_product.hpp"

namespace fockspace::algebra {

// a·b + reversedWeight · b·a, for a reversedWeight of 0, -1 or 1.
Terms product(const Terms& a, const Terms& b, int reversedWeight, const Alphabet& alphabet, Rules& rules,
              Budget& budget);

}  // namespace fockspace::algebra
