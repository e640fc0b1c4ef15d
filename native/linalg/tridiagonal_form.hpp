// A = Q T Q† for a Hermitian A, with T real and tridiagonal and Q a product of Householder reflectors. The
// reflectors are applied in panels (Dongarra, Hammarling and Sorensen, J. Comput. Appl. Math. 27, 215), on
// all the cores of the job. Scalar is double or std::complex<double>.
#pragma once

#include <vector>

#include "runtime/context.hpp"

namespace fockspace {

template <typename Scalar>
class TridiagonalForm {
 public:
  // Reads the lower triangle of a column-major matrix, and keeps the reflectors there.
  TridiagonalForm(Scalar* matrix, std::size_t n, const Context& context);

  // Overwrites the matrix with Q z, for a real z of n × n.
  void transformBack(const double* z) &&;

  std::vector<double> diagonal, offDiagonal;

 private:
  Scalar* at(std::size_t row, std::size_t column) const { return matrix_ + row + column * n_; }
  void reducePanel(std::size_t first, std::size_t width, Scalar* v, Scalar* w);
  void multiplyTrailing(std::size_t first, const Scalar* x, Scalar* y);
  void addColumns(std::size_t begin, std::size_t end, const Scalar* x, Scalar* y) const;

  Scalar* matrix_;
  std::size_t n_;
  const Context& context_;
  std::vector<Scalar> taus_, partialProducts_;
};

// How many scalars a form holds, and how many more it allocates while it is made and while it transforms
// back.
struct TridiagonalFormScalars {
  explicit TridiagonalFormScalars(double n);
  double held, reducing, transforming;
};

}  // namespace fockspace
