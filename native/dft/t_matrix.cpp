#include "dft/t_matrix.hpp"

namespace fockspace::dft {
namespace {

// At a pole of g, the two terms of G cancel, and rounding leaves an error of 10⁻¹⁶/(Im z)².
constexpr double leastBroadening = 1e-3;

Tile repeated(Complex z) {
  Tile tile;
  for (std::size_t lane = 0; lane < greens::tileSize; ++lane) greens::setLane(tile, lane, z);
  return tile;
}

}  // namespace

TMatrixGreens::TMatrixGreens(const Lattice& lattice) : lattice_(lattice) {
  for (const SelfEnergy& sigma : lattice.selfEnergies) orbitals_ += sigma.rows.dim;
  for (const Tile& z : lattice.frequencies) {
    for (const double eta : z.im) isOffAxis_ &= std::abs(eta) >= leastBroadening;
  }
}

bool TMatrixGreens::select(std::size_t k, const Complex* hamiltonian) {
  bands_ = lattice_.bandCounts[k];
  if (!isOffAxis_ || 2 * orbitals_ >= bands_) return false;
  energies_.clear();
  for (std::size_t e = 0; e < bands_ * bands_; ++e) {
    const bool isOnDiagonal = e == energies_.size() * (bands_ + 1);
    if (isOnDiagonal) {
      energies_.push_back(hamiltonian[e]);
    } else if (hamiltonian[e] != 0.0) {
      return false;
    }
  }
  for (auto* matrix : {&p_, &pAdjoint_, &pg_, &gp_, &tpg_}) matrix->resize(orbitals_ * bands_);
  for (auto* matrix : {&local_, &sigma_, &t_}) matrix->resize(orbitals_ * orbitals_);
  free_.resize(bands_);
  greens_.assign(bands_ * bands_, Tile{});
  std::size_t i = 0;
  for (const SelfEnergy& sigma : lattice_.selfEnergies) {
    for (std::size_t row = 0; row < sigma.rows.dim; ++row, ++i) {
      const Complex* values = lattice_.projectors.row(k, sigma.rows.first + row);
      for (std::size_t b = 0; b < bands_; ++b) {
        p_[i * bands_ + b] = repeated(values[b]);
        pAdjoint_[b * orbitals_ + i] = repeated(std::conj(values[b]));
      }
    }
  }
  return true;
}

const Tile* TMatrixGreens::tMatrix(std::size_t tile) {
  const std::size_t n = orbitals_;
  std::size_t corner = 0;
  for (const auto& [rows, values] : lattice_.selfEnergies) {
    for (std::size_t i = 0; i < rows.dim; ++i)
      std::copy_n(&values[(tile * rows.dim + i) * rows.dim], rows.dim, &sigma_[corner + i * n]);
    corner += rows.dim * (n + 1);
  }
  routines_.multiply(1, p_.data(), gp_.data(), n, bands_, n, local_.data());
  const Tile one = repeated(1);
  const Tile* inverse = inverter_.invert(n, [&](Tile* matrix) {
    routines_.multiply(-1, sigma_.data(), local_.data(), n, n, n, matrix);
    routines_.add(1, &one, 0, n, matrix, n + 1);
  });
  routines_.multiply(1, inverse, sigma_.data(), n, n, n, t_.data());
  return t_.data();
}

const Tile* TMatrixGreens::at(std::size_t tile) {
  const std::size_t n = orbitals_;
  routines_.fillNegated(reinterpret_cast<const double*>(energies_.data()), bands_, free_.data());
  routines_.add(1, &lattice_.frequencies[tile], 0, bands_, free_.data(), 1);
  for (Tile& g : free_) routines_.invert(&g, 1);
  if (n == 0) {
    for (std::size_t b = 0; b < bands_; ++b) greens_[b * (bands_ + 1)] = free_[b];
    return greens_.data();
  }
  for (std::size_t i = 0; i < n; ++i) {
    routines_.multiplyEach(&p_[i * bands_], free_.data(), bands_, 1, &pg_[i * bands_]);
    routines_.multiplyEach(&pAdjoint_[i], free_.data(), bands_, n, &gp_[i]);
  }
  routines_.multiply(1, tMatrix(tile), pg_.data(), n, n, bands_, tpg_.data());
  routines_.multiply(1, gp_.data(), tpg_.data(), bands_, n, bands_, greens_.data());
  routines_.add(1, free_.data(), 1, bands_, greens_.data(), bands_ + 1);
  return greens_.data();
}

}  // namespace fockspace::dft
