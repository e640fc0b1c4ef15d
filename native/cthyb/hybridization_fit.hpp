// Δ(iω) on a finite mesh, as a sum of poles: that gives Δ(τ), and Δ beyond the mesh.
#pragma once

#include <span>

#include "cthyb/problem.hpp"

namespace fockspace::cthyb {

// Δ(z) ≈ poles(z) + constant + slope · z. A hybridization has neither of the last two, but a DMFT loop with
// slightly inconsistent levels or projectors makes both.
struct HybridizationFit {
  PoleSum poles;
  std::vector<Complex> constant;  // a matrix
  double slope;                   // the largest component
  double misfit;                  // the largest, as a share of the largest |Δ|
  double positivePart;            // the largest Δ_aa(τ), as a share of the largest |Δ_aa(τ)|
};

// `values` has a matrix for each frequency ω_n, n ≥ 0.
HybridizationFit fitHybridization(double beta, const MatrixPattern& pattern, std::span<const Complex> values);

}  // namespace fockspace::cthyb
