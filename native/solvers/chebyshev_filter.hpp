// F = -T_d(x(H)), where x takes the unwanted upper part of the spectrum to [-1, 1]. F has the eigenvectors of
// H; its eigenvalues are below -1 for the wanted ones, in the same order and much further apart. One Lanczos
// step on F does the work of about d steps on H, for one orthogonalization.
//   x(E) = 1 + 2 (dampedFrom − E) / (dampedTo − dampedFrom),    T_d(x) = cosh(d acosh x) for x ≥ 1.
#pragma once

#include "linalg/vector_ops.hpp"

namespace fockspace {

struct FilterShape {
  static constexpr int lowestDegree = 3;  // of one that is not linear

  double dampedFrom, dampedTo;
  int degree;  // odd, so that energies above dampedTo stay out of the way

  // Damps from a little above `highestWanted`. The degree is limited so that F(lowest) >= -range, since a
  // wide range costs digits.
  static FilterShape above(double highestWanted, double lowest, double highest, int mostDegree, double range);
  // F is linear in H, and all of the spectrum is wanted.
  static FilterShape linear(double lowest, double highest);

  bool isLinear() const { return degree == 1; }
  // Whether a Ritz value of F is far enough from the damped part to stand for an energy.
  bool isAmplified(double value) const;

  // For energies below dampedFrom.
  double valueAt(double energy) const;
  double energyAt(double value) const;
  // A bound on the residual in H for each unit of residual in F.
  double residualFactor(double value) const;
};

class ChebyshevFilter final : public LinearMap {
 public:
  // Unlike other maps, one filter serves one job.
  ChebyshevFilter(const LinearMap& hamiltonian, FilterShape shape, const VectorOps& ops,
                  std::size_t& applications);

  std::size_t rows() const override { return hamiltonian_.rows(); }
  std::size_t cols() const override { return rows(); }
  bool isComplex() const override { return hamiltonian_.isComplex(); }
  double apply(const double* x, double* y, const Update& update, const Context& context) const override;

 private:
  const LinearMap& hamiltonian_;
  FilterShape shape_;
  const VectorOps& ops_;
  std::size_t& applications_;
  mutable VectorOps::Vector odd_, even_;  // T_k applied to the input, for the latest odd and even k
};

}  // namespace fockspace
