// A first look at a spectrum, by a short Lanczos run from a random vector. Its extreme Ritz values, widened
// by their residuals, estimate the ends of the spectrum. By Cauchy's interlacing theorem, its k-th Ritz value
// is an upper bound on the k-th level.
#pragma once

#include <optional>

#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

struct SpectrumSurvey {
  double lowest, highest;  // estimates that err outwards
  double norm;             // of H, and never 0
  double highestWanted;    // the wanted levels lie below it; infinite if the run saw too few
  double accuracy;         // what the request's tolerance means for them
};

// Nothing if the run shows that all levels lie above the request's ceiling. Adds its steps to `applications`.
std::optional<SpectrumSurvey> surveySpectrum(const LinearMap& hamiltonian, const Request& request,
                                             std::uint64_t seed, const VectorOps& ops,
                                             std::size_t& applications);

}  // namespace fockspace
