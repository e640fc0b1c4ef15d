// Sums over all Matsubara frequencies: those of the mesh, and the tail beyond it.
// Each returns the estimate of continueBeyondMesh, and writes nothing if that is infinite.
#pragma once

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::greens {

// G(τ) = (1/β) Σ e^(−iωτ) G(iω) at `size` times from 0⁺ to β⁻.
double toImaginaryTime(const MatsubaraMesh& mesh, Samples g, Samples knownMoments, std::size_t size,
                       Complex* out, const Context& context);

// −G(τ = β⁻), one matrix.
double density(const MatsubaraMesh& mesh, Samples g, Samples knownMoments, Complex* out,
               const Context& context);

}  // namespace fockspace::greens
