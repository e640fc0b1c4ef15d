// Σ at the measured frequencies. Here it includes the levels, so that G⁻¹ = A − Σ with A = iω − Δ.
//
// The equations of motion, F = AG − 1 and I = AGA − A − M with M = ⟨{q, c†}⟩, give three estimators of the
// T-matrix X = RGR − R, where R = A − S for any reference S (compare Kugler, PRB 105, 245132):
//   Dyson's     RGR − R
//   one-sided   (F − SG) R
//   symmetric   M − S + I − SF − FS + SGS
// All are linear in what is measured. The first is the best at the lowest frequencies and the last at high
// ones, so each component at each frequency takes the combination of least variance. Then Σ = S + (1 + X
// R⁻¹)⁻¹ X.
#pragma once

#include "cthyb/component_matrices.hpp"
#include "cthyb/statistics.hpp"
#include "runtime/context.hpp"

namespace fockspace::cthyb {

struct SelfEnergy {
  // For each component: the real parts at all frequencies, and then the imaginary parts. Pooled.
  std::vector<Estimates> values;
  Estimates moments;            // the components of M = Σ(∞), and then those of the weight of 1/iω. Pooled.
  double largestRelativeError;  // of G
  bool isFrozen;
  bool missesStates;  // the estimators disagree, and Dyson's alone was taken
};

SelfEnergy estimateSelfEnergy(const Problem& problem, const Components& components,
                              const Statistics& statistics, const std::vector<double>& frequencies,
                              double energyScale, const Context& context);

}  // namespace fockspace::cthyb
