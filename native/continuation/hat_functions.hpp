// A spectrum that is linear between nodes is a sum of hat functions, each of unit area. The first and the
// last node carry none.
#pragma once

#include <span>

#include "greens/samples.hpp"

namespace fockspace::continuation {

using greens::Complex;

// out[j] = ∫ hat_j(ω) / (z − ω) dω for the hat at nodes[j + 1]. It is exact also on the real axis, from
// above.
void transformHats(std::span<const double> nodes, Complex z, Complex* out);

}  // namespace fockspace::continuation
