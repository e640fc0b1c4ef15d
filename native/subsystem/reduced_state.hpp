// ρ_X = tr_rest |ψ><ψ| / <ψ|ψ>, and its eigenvalues.
#pragma once

#include "subsystem/region.hpp"
#include "subsystem/wave_function.hpp"

namespace fockspace {

// Row-major, and complex if the wave function is.
Buffer<double> reducedDensityMatrix(const WaveFunction& psi, const Region& region, const RegionStates& rows,
                                    const Context& context);

// Descending, without those that are 0 to within rounding.
std::vector<double> entanglementSpectrum(const WaveFunction& psi, const Region& region,
                                         const Context& context);

}  // namespace fockspace
