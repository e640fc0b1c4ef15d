// The Green's function of one spin block in the space of the Kohn-Sham bands,
// G(k, z) = [z − H(k) − Σ_c P_c(k)† Σ_c(z) P_c(k)]⁻¹, with a term for each correlated shell c.
#pragma once

#include <vector>

#include "greens/tiles.hpp"

namespace fockspace::dft {

using greens::Complex;
using greens::Tile;

// A matrix for each k-point of a range, with a column for each band, padded with zeros.
struct BandMatrices {
  std::size_t rows = 0, cols = 0;
  std::vector<Complex> values;  // [k][row][column]

  const Complex* row(std::size_t k, std::size_t i) const { return values.data() + (k * rows + i) * cols; }
};

// The rows of BandMatrices that project on one shell.
struct ShellRows {
  std::size_t first, dim;
};

struct SelfEnergy {
  ShellRows rows;
  std::vector<Tile> values;  // [tile][row][column], in the global frame and less the double counting
};

// A range of k-points, which are numbered from 0 here.
struct Lattice {
  std::size_t firstK;                // the number of the first in the whole set, for messages
  std::vector<unsigned> bandCounts;  // [k]
  BandMatrices hamiltonians, projectors;
  std::size_t points;
  std::vector<Tile> frequencies;  // z, with the chemical potential and the field
  std::vector<SelfEnergy> selfEnergies;

  std::size_t mostBands() const { return hamiltonians.cols; }
};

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
};

}  // namespace fockspace::dft
