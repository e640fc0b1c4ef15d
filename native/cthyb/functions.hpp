// Σ and G on their meshes. The measured Σ is fitted by poles whose weights add up to its measured moment,
// each frequency by its own error. That replaces a tail fit, and has nothing to tune. G follows by Dyson's
// equation.
#pragma once

#include "cthyb/self_energy.hpp"

namespace fockspace::cthyb {

// `range` holds the spectra, as for the PoleBasis.
Functions functionsOf(const Problem& problem, const Components& components, const SelfEnergy& sigma,
                      const std::vector<double>& frequencies, double range, const Context& context);

// Hermitian matrices, one after the other, from their components with pooled deviations.
Measured matricesOf(const Components& components, const Estimates& pooled);

}  // namespace fockspace::cthyb
