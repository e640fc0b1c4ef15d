// G(z) = Σ_k weights[k] / (z − energies[k]) on meshes. The value at point p goes to out[p·stride]. A point
// that is a pole gets a value that is not finite.
#pragma once

#include <span>

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::greens {

struct PoleList {
  std::span<const double> energies;
  const Complex* weights;
};

// Points that mirror each other in the real axis, as on a Matsubara mesh, share their work.
void polesAtFrequencies(PoleList poles, std::span<const Complex> frequencies, Complex* out,
                        std::size_t stride, const Context& context);

// G(τ) = −Σ_k weights[k] e^(−τE_k) / (1 ± e^(−βE_k)) at τ = β·p/(size − 1), with the minus for bosons.
void polesAtTimes(PoleList poles, double beta, bool isBosonic, std::size_t size, Complex* out,
                  std::size_t stride, const Context& context);

}  // namespace fockspace::greens
