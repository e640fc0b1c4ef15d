// exp(u H) v ≈ V exp(u T) e_0 for the Lanczos vectors V of a normalized v. The part of the error in an
// eigenvector of H with eigenvalue λ is that of the next Lanczos vector times
//   beta Σ_k Q[last][k] Q[0][k] (exp(u θ_k) - exp(u λ)) / (θ_k - λ).
#pragma once

#include "linalg/linear_map.hpp"
#include "solvers/krylov/rotations.hpp"

namespace fockspace {

class KrylovExponential {
 public:
  KrylovExponential(const Tridiagonal& matrix, const Context& context);

  // Whether the error, relative to the result, is at most `tolerance`, or `rounding` times |u| width of T.
  bool isAccurate(Complex u, double tolerance, double rounding) const;

  // exp(u T) e_0 = exp(logFactor) coefficients, with coefficients that cannot overflow.
  struct Expansion {
    std::vector<Complex> coefficients;
    Complex logFactor;
  };
  Expansion expand(Complex u) const;

  // The nodes and weights of Gauss quadrature: <v|f(H)|v> ≈ Σ_k weight(k) f(energy(k)).
  std::size_t size() const { return levels_.size(); }
  double energy(std::size_t k) const { return origin_ + levels_[k]; }
  double weight(std::size_t k) const { return first_[k] * first_[k]; }

 private:
  // The level at which |exp(u θ)| is largest.
  double dominantLevel(Complex u) const;

  double origin_, leak_;
  std::vector<double> first_, last_, levels_, ascending_;
  std::vector<Rotation> rotations_;
};

}  // namespace fockspace
