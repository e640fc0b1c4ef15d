// Davidson's method in its locally optimal form (Knyazev, SIAM J. Sci. Comput. 23, 517). The space holds the
// Ritz vectors x, the steps that led to them, and the corrections (D - θ)^-1 (H - θ) x, with the diagonal D.
//
// The corrections and their images under H are floats. They enter with small coefficients, so the images of
// the Ritz vectors stay accurate to 1e-7 of all that was added since `refresh` last computed them in doubles.
// Energies are counted from the origin of the ShiftedHamiltonian.
#pragma once

#include "linalg/tall_matrix.hpp"
#include "solvers/davidson/shifted_hamiltonian.hpp"

namespace fockspace {

class DavidsonSpace {
 public:
  explicit DavidsonSpace(ShiftedHamiltonian& hamiltonian)
      : hamiltonian_(hamiltonian), ops_(hamiltonian.ops()) {}

  // The vectors of doubles that it holds for each root.
  static constexpr double vectorsPerRoot = 5;

  // Adds the guesses, of any norm, and from then on follows so many roots, as far as it has vectors for them.
  void add(std::vector<Buffer<float>> guesses, std::size_t roots);
  // Adds the corrections of the roots whose residuals exceed the goal.
  void improve(double goal);
  // Applies H to the Ritz vectors in doubles, which makes their residuals exact, and forgets the steps.
  void refresh();
  // Keeps the lowest roots only.
  void truncate(std::size_t roots);

  // Ascending.
  const std::vector<double>& energies() const { return energies_; }
  const std::vector<double>& residuals() const { return residuals_; }
  const double* vector(std::size_t root) const { return kept_[root].vector.data(); }
  Buffer<double> takeVector(std::size_t root) { return std::move(kept_[root].vector); }

  // The least that D - θ counts as. It is the correlation energy, unless that is hardly above rounding.
  double floor() const;

 private:
  template <typename Real>
  struct Column {
    Buffer<Real> vector, image;
  };
  class Piece;

  std::size_t size() const { return keptCount_ + correctionCount_; }

  void applyToCorrections(std::size_t count);
  // Computes the rows and columns of the small matrices from `first` on.
  void measure(std::size_t first);
  // Takes the Ritz vectors and their steps as the new columns, and prepares the corrections.
  void rotate(std::size_t roots, std::span<const std::size_t> moving = {});
  void mixColumns(const SmallMatrix& mixing);

  ShiftedHamiltonian& hamiltonian_;
  const VectorOps& ops_;
  std::vector<Column<double>> kept_;  // the Ritz vectors, then the steps
  std::vector<Column<float>> corrections_;
  std::size_t keptCount_ = 0, correctionCount_ = 0;
  SmallMatrix projected_, overlaps_;  // V† H V and V† V
  std::vector<double> energies_, residuals_;
};

}  // namespace fockspace
