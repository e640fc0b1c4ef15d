// Block Lanczos with full orthogonalization and thick restarts, for the largest eigenvalues of a Hermitian F:
//   F V = V T + Q B Eᵀ,
// where Q is the next block and E picks the last block of V. V and Q are columns of a tall matrix, and stay
// orthogonal to the locked columns before them.
#pragma once

#include <functional>

#include "linalg/tall_matrix.hpp"
#include "simd/matrix_routines.hpp"

namespace fockspace {

class BlockLanczos {
 public:
  static constexpr std::size_t width = simd::blockWidth;
  // Columns that it needs beyond V.
  static constexpr std::size_t spareColumns = 2 * width;

  // y = F x, for `width` columns.
  using Map = std::function<void(const double* x, double* y)>;

  // It starts from the `given` columns that follow the locked ones, and from random ones beyond those.
  BlockLanczos(Map map, TallMatrix& vectors, std::size_t locked, std::size_t given, std::uint64_t seed);

  // The columns of V.
  std::size_t size() const { return projected_.rows; }
  void step();

  struct Ritz {
    double value, residual;
  };
  // Descending.
  const std::vector<Ritz>& findRitzPairs();
  // After findRitzPairs: V becomes the first Ritz vectors, and the steps can go on from there.
  void keep(std::size_t count);

 private:
  std::size_t next() const { return locked_ + size(); }
  std::vector<double> squaredNorms(std::size_t first) const;
  void orthonormalizeNext(const std::vector<double>& squaresBefore);

  Map map_;
  TallMatrix& vectors_;
  std::size_t locked_;
  std::uint64_t seed_;
  std::size_t coupledFrom_ = 0;  // the first column of V that F Q has a part in, but for rounding
  SmallMatrix projected_, coupling_, ritzVectors_;  // -T, whose eigenvalues come in our order; B
  std::vector<Ritz> ritz_;
};

}  // namespace fockspace
