// Whether H has more than k levels below a threshold σ, given k vectors x that roughly span those it has.
//
// If A = H - σ + Σ c |x><x| is positive definite, for any weights c, then it has not: a term of rank k
// removes at most k negative eigenvalues. And by Sylvester's law of inertia, A is positive definite if and
// only if M^-½ A M^-½ is, for any positive diagonal M. With M near the diagonal of A, the eigenvalues of that
// matrix lie near 1, so that a Lanczos run on it is short. From a random start it cannot know of any
// symmetry.
//
// The run is that of preconditioned conjugate gradients. While its curvatures p† A p are positive, the
// start's weight in eigenvectors at or below 0 is at most 1 / Σ_j (ρ_0 / ρ_j), with ρ = r† M^-1 r of the
// residuals. That is the bound of Tridiagonal::weightBelow. A direction p of negative curvature leads to a
// missing level.
#pragma once

#include "solvers/davidson/shifted_hamiltonian.hpp"

namespace fockspace {

struct KnownLevel {
  double energy;
  const double* vector;
};

struct ProbeOutcome {
  enum class Kind { nothingElse, missingLevel, undecided } kind;
  Buffer<float> direction = {};  // towards the missing level
};

// M is the diagonal of H - σ, but at least `floor`.
ProbeOutcome probeBelow(double threshold, double floor, std::span<const KnownLevel> known, std::uint64_t seed,
                        ShiftedHamiltonian& hamiltonian);

// The vectors of floats that it holds.
inline double floatsOfProbe(double known, bool isComplex) { return 3 + known * (isComplex ? 2 : 1); }

}  // namespace fockspace
