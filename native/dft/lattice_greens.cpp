#include "dft/lattice_greens.hpp"

#include "runtime/error.hpp"

namespace fockspace::dft {

void Projector::assign(const BandMatrices& all, std::size_t k, ShellRows rows, std::size_t bands,
                       bool isAdjoint) {
  const Complex* values = all.row(k, rows.first);
  cols_ = isAdjoint ? rows.dim : bands;
  starts_.assign(1, 0);
  entries_.clear();
  for (std::size_t i = 0; i < (isAdjoint ? bands : rows.dim); ++i) {
    for (std::size_t j = 0; j < cols_; ++j) {
      const Complex z = isAdjoint ? std::conj(values[j * all.cols + i]) : values[i * all.cols + j];
      if (z != 0.0) entries_.push_back({z.real(), z.imag(), j});
    }
    starts_.push_back(entries_.size());
  }
}

LatticeGreens::LatticeGreens(const Lattice& lattice)
    : lattice_(lattice), adjoints_(lattice.selfEnergies.size()), row_(lattice.projectors.rows) {}

double LatticeGreens::bytes(const Lattice& lattice) {
  const double bands = lattice.mostBands();
  const double orbitals = lattice.selfEnergies.empty() ? 0 : lattice.projectors.rows;
  return greens::TileInverter::bytes(bands) + sizeof(Tile) * bands * (bands + 8 * orbitals);
}

void LatticeGreens::select(std::size_t k) {
  constexpr double roundingOfFiles = 1e-4;
  bands_ = lattice_.bandCounts[k];
  hamiltonian_.resize(bands_ * bands_);
  double largest = 1, asymmetry = 0;
  for (std::size_t i = 0; i < bands_; ++i) {
    for (std::size_t j = 0; j < bands_; ++j) {
      const Complex element = lattice_.hamiltonians.row(k, i)[j];
      const Complex image = std::conj(lattice_.hamiltonians.row(k, j)[i]);
      hamiltonian_[i * bands_ + j] = 0.5 * (element + image);
      largest = std::max(largest, greens::magnitude(element));
      asymmetry = std::max(asymmetry, greens::magnitude(element - image));
    }
  }
  if (asymmetry > roundingOfFiles * largest) {
    throw Error("NOT_HERMITIAN", "H(k) is not Hermitian at k-point " + std::to_string(lattice_.firstK + k) +
                                     ", counted from 0. Check the input and the options of its converter.");
  }
  usesTMatrix_ = tMatrix_.select(k, hamiltonian());
  for (std::size_t c = 0; c < adjoints_.size(); ++c)
    adjoints_[c].assign(lattice_.projectors, k, lattice_.selfEnergies[c].rows, bands_, true);
}

const Tile* LatticeGreens::at(std::size_t tile) {
  if (usesTMatrix_) return tMatrix_.at(tile);
  return inverter_.invert(bands_, [&](Tile* matrix) {
    routines_.fillNegated(reinterpret_cast<const double*>(hamiltonian()), bands_ * bands_, matrix);
    routines_.add(1, &lattice_.frequencies[tile], 0, bands_, matrix, bands_ + 1);
    for (std::size_t c = 0; c < adjoints_.size(); ++c) {
      const auto& [rows, values] = lattice_.selfEnergies[c];
      routines_.addTransformed(-1, adjoints_[c].view(), &values[tile * rows.dim * rows.dim], row_.data(),
                               matrix);
    }
  });
}

}  // namespace fockspace::dft
