// A correlator takes its states for eigenstates. The residual |H v - E v| / |v| tells whether they are.
#pragma once

#include "solvers/spectra/correlator.hpp"

namespace fockspace {

struct EigenstateCheck {
  double residual;
  double meanEnergy;  // <v|H|v> / <v|v>
  double normBound;   // of H, which sets the rounding of the other two
};

// For each state of the source, with one application of H.
std::vector<EigenstateCheck> checkEigenstates(const Source& source, const Context& context);

}  // namespace fockspace
