// A = U T U† with U unitary and T upper triangular. A real A keeps U and T real, with a 2 × 2 block on the
// diagonal of T for each conjugate pair. The first k columns of U span an invariant subspace of A.
#pragma once

#include <functional>
#include <vector>

#include "linalg/linear_map.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

class SchurForm {
 public:
  // The matrix is n × n and column-major.
  SchurForm(Buffer<double> matrix, std::size_t n, bool isComplex, const Context& context);

  // The k-th eigenvalue on the diagonal. Of a pair, the one above the real axis comes first.
  Complex value(std::size_t k) const;
  // Column k of U.
  std::vector<Complex> basisVector(std::size_t k) const;

  // Moves the first `count` eigenvalues by `precedes` to the front, in that order. Returns how many those
  // are: one more, rather than split a pair.
  std::size_t bringForward(std::size_t count, const std::function<bool(Complex, Complex)>& precedes);

  // The eigenvectors, of unit norm, of the leading count × count part of T. Those of one multiple eigenvalue
  // are orthogonal, unless it is defective.
  std::vector<std::vector<Complex>> leadingEigenvectors(std::size_t count);

 private:
  Complex at(const Buffer<double>& matrix, std::size_t row, std::size_t column) const;
  bool opensPair(std::size_t k) const { return !isComplex_ && k + 1 < n_ && t_[k * n_ + k + 1] != 0; }
  void move(std::size_t from, std::size_t to);
  double roundingNoise() const;
  void decoupleEqualValues();
  double residual(const std::vector<Complex>& vector, Complex eigenvalue) const;
  void orthogonalizeCopies(std::vector<std::vector<Complex>>& eigenvectors) const;

  std::size_t n_;
  bool isComplex_;
  const Context& context_;
  Buffer<double> t_, u_;
};

}  // namespace fockspace
