// G for many Bloch bands and few correlated orbitals. H(k) is then diagonal, and so is g = (z − H)⁻¹. With
// the projectors of all shells stacked, G = g + g P† T P g and T = (1 − Σ P g P†)⁻¹ Σ, which needs no
// inversion in the space of the bands.
#pragma once

#include "dft/lattice.hpp"

namespace fockspace::dft {

class TMatrixGreens {
 public:
  explicit TMatrixGreens(const Lattice& lattice);

  // Returns false where a plain inversion is needed or is faster. `hamiltonian` is bands × bands.
  bool select(std::size_t k, const Complex* hamiltonian);
  const Tile* at(std::size_t tile);

 private:
  const Tile* tMatrix(std::size_t tile);

  const Lattice& lattice_;
  const greens::TileRoutines& routines_ = greens::tileRoutines();
  bool isOffAxis_ = true;
  std::size_t orbitals_ = 0, bands_ = 0;
  std::vector<Complex> energies_;
  // P, P†, g, P g, g P†, P g P†, Σ, T, T P g and G.
  std::vector<Tile> p_, pAdjoint_, free_, pg_, gp_, local_, sigma_, t_, tpg_, greens_;
  greens::TileInverter inverter_;
};

}  // namespace fockspace::dft
