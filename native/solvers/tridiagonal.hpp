// The matrix T of a Lanczos run: alpha on the diagonal, and beta[j] between j and j + 1. The last beta leads
// out of T, and gives the residuals of its eigenpairs: for T s = θ s, the Ritz vector Σ_j s_j v_j has the
// residual |beta_last s_last|, and the start v_0 has the weight s_0² in it.
#pragma once

#include <vector>

#include "runtime/context.hpp"

namespace fockspace {

struct RitzPair {
  double value;
  double residual;  // |H v - value v| of the Ritz vector
  double weight;    // of the start vector in it
  std::vector<double> vector;
};

struct Tridiagonal {
  std::vector<double> alpha, beta;

  std::size_t size() const { return alpha.size(); }

  // The eigenpairs from the `first` lowest on, at most `count`.
  std::vector<RitzPair> ritzPairs(std::size_t first, std::size_t count, const Context& context) const;

  // The first of them, in a tenth of the time.
  RitzPair lowestPair() const;
  // From the lowest eigenvalue to the next, to a few percent. 0 if there is no other.
  double gapAbove(double lowest) const;

  // p_0(energy) to p_size(energy), up to a factor. Empty unless all eigenvalues lie above the energy.
  std::vector<double> polynomialsAt(double energy) const;

  // Gershgorin's bounds on the spectrum of T: its width, and its largest magnitude.
  struct Extent {
    double width, norm;
  };
  Extent extent() const;

  // A bound on the start vector's weight in eigenvectors of H at or below `energy`: 1 / Σ_j p_j(energy)²,
  // with the Lanczos polynomials p_j (Chebyshev, Markov and Stieltjes). It is 1 once T has an eigenvalue
  // there.
  double weightBelow(double energy) const;
};

}  // namespace fockspace
