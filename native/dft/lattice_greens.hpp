// The Green's function of one spin block in the space of the Kohn-Sham bands,
// G(k, z) = [z − H(k) − Σ_c P_c(k)† Σ_c(z) P_c(k)]⁻¹, with a term for each correlated shell c.
#pragma once

#include "dft/t_matrix.hpp"

namespace fockspace::dft {

// The elements of P, or of P†, that are not 0. A projector on Wannier orbitals has one in each row.
class Projector {
 public:
  void assign(const BandMatrices& all, std::size_t k, ShellRows rows, std::size_t bands, bool isAdjoint);
  greens::SparseRows view() const { return {starts_.size() - 1, cols_, starts_.data(), entries_.data()}; }

 private:
  std::size_t cols_ = 0;
  std::vector<std::size_t> starts_;
  std::vector<greens::SparseRows::Entry> entries_;
};

// Each thread has its own. Select a k-point, then ask for any tiles of frequencies.
class LatticeGreens {
 public:
  explicit LatticeGreens(const Lattice& lattice);
  static double bytes(const Lattice& lattice);

  // Throws NOT_HERMITIAN unless H(k) is Hermitian to the digits that files have.
  void select(std::size_t k);
  std::size_t bands() const { return bands_; }
  // bands × bands: the Hermitian part of H(k).
  const Complex* hamiltonian() const { return hamiltonian_.data(); }
  // bands × bands, at the points from tile·tileSize on. It is valid until the next call.
  const Tile* at(std::size_t tile);

 private:
  const Lattice& lattice_;
  const greens::TileRoutines& routines_ = greens::tileRoutines();
  std::size_t bands_ = 0;
  std::vector<Complex> hamiltonian_;
  std::vector<Projector> adjoints_;
  std::vector<Tile> row_;
  greens::TileInverter inverter_;
  TMatrixGreens tMatrix_{lattice_};
  bool usesTMatrix_ = false;
};

}  // namespace fockspace::dft
