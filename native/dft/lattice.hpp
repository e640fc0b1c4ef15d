// The bands, projectors and self-energies of one spin block, on a range of k-points.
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

}  // namespace fockspace::dft
