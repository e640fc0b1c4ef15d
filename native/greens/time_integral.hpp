// G(iω) = ∫₀^β e^(iωτ) G(τ) dτ, from values at evenly spaced times that include both ends.
#pragma once

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::greens {

// Returns an estimate of the error relative to max |G(iω)|. With too few times it is infinite, and nothing is
// written.
double toMatsubara(Samples g, const MatsubaraMesh& mesh, Complex* out, const Context& context);

}  // namespace fockspace::greens
