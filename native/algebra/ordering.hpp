// Brings arbitrary products of generators, and adjoints, to canonical form.
#pragma once

#include "algebra/word_product.hpp"

namespace fockspace::algebra {

Terms ordered(const Terms& products, const Alphabet& alphabet, Rules& rules, Budget& budget);
Terms adjoint(const Terms& terms, const Alphabet& alphabet, Rules& rules, Budget& budget);

}  // namespace fockspace::algebra
