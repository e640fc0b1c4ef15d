// The lowest Ritz vector of a Lanczos run, without keeping the Lanczos vectors or computing them twice.
//
// If the run ends with the Ritz value σ, its Ritz vector is Σ_j p_j(σ) v_j, with the Lanczos polynomials p_j.
// While it goes on, σ is not known, but lies somewhat below the present Ritz value θ. The partial sums depend
// smoothly on σ, so those for a few trial values nearly span all others. At every second step, the vectors
// that span them are updated from the two that the run holds. The idea is that of eigCG (Stathopoulos and
// Orginos, SIAM J. Sci. Comput. 32, 439), which keeps Ritz vectors instead.
//
// Their coefficients in the v_j are kept too, so what the compression has lost is known exactly.
#pragma once

#include "solvers/lanczos.hpp"

namespace fockspace {

class CompressedBasis {
 public:
  // The part of the Ritz vector that is missing.
  struct Loss {
    double norm = 0, residual = 0;
    // Whether a level below θ may now have a smaller share of the vector than it had of the run's start.
    bool mayHideLevel = false;
  };

  // `shifts` are the trial values of θ − σ, in units of the gap to the next Ritz value. There are 1 or 3 of
  // them, and one vector more. The Lanczos vectors before `first` are left out.
  CompressedBasis(std::vector<float*> vectors, std::span<const double> shifts, std::size_t first,
                  const VectorOps& ops);

  // Whether the next step would overwrite a Lanczos vector that is still to be absorbed.
  bool isDue(const Tridiagonal& matrix) const { return absorbed_ < matrix.size(); }
  Loss absorb(const Recurrence<float>& lanczos, const RitzPair& lowest, double gap);

  // Their product is the Ritz vector of the last `absorb`.
  const float* direction() const { return vectors_[0]; }
  double length() const { return length_; }

 private:
  using Coefficients = std::vector<double>;

  std::vector<Coefficients> candidates(std::size_t size) const;
  void mix(const Recurrence<float>& lanczos, const std::vector<Coefficients>& mixing) const;
  Loss lossOf(const Tridiagonal& matrix, const RitzPair& lowest) const;

  std::vector<float*> vectors_;
  std::span<const double> shifts_;
  const VectorOps& ops_;
  std::size_t first_, absorbed_;
  std::vector<Coefficients> columns_;  // of each vector in the v_j: orthonormal, or 0
  double length_ = 0;
};

}  // namespace fockspace
