#include "linalg/tall_matrix.hpp"

#include <cstring>

#include "linalg/blas_ranges.hpp"
#include "linalg/dense_eigen.hpp"
#include "linalg/typed_blas.hpp"

namespace fockspace {
namespace {

using lapack::asComplex;

// The doubles that BLAS takes.
std::vector<double> packed(const SmallMatrix& matrix, bool isComplex) {
  std::vector<double> doubles;
  doubles.reserve(matrix.elements.size() * (isComplex ? 2 : 1));
  for (const Complex z : matrix.elements) {
    doubles.push_back(z.real());
    if (isComplex) doubles.push_back(z.imag());
  }
  return doubles;
}

void unpack(const std::vector<double>& doubles, bool isComplex, SmallMatrix& matrix) {
  for (std::size_t k = 0; k < matrix.elements.size(); ++k)
    matrix.elements[k] = isComplex ? Complex(doubles[2 * k], doubles[2 * k + 1]) : doubles[k];
}

// c = alpha op(a) b + beta c
void multiply(bool isComplex, const char* op, int m, int n, int k, double alpha, const double* a, int lda,
              const double* b, int ldb, double beta, double* c, int ldc) {
  if (isComplex) {
    lapack::gemm(op, "N", m, n, k, alpha, asComplex(a), lda, asComplex(b), ldb, beta, asComplex(c), ldc);
  } else {
    lapack::gemm(op, "N", m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
  }
}

}  // namespace

SmallMatrix SmallMatrix::resized(std::size_t newRows, std::size_t newCols) const {
  SmallMatrix result(newRows, newCols);
  for (std::size_t j = 0; j < std::min(cols, newCols); ++j) {
    for (std::size_t i = 0; i < std::min(rows, newRows); ++i) result(i, j) = (*this)(i, j);
  }
  return result;
}

std::vector<double> SmallMatrix::diagonalize(bool isComplex, const Context& context) {
  std::vector<double> doubles = packed(*this, isComplex);
  std::vector<double> values = hermitianEigen(doubles.data(), rows, isComplex, true, context);
  unpack(doubles, isComplex, *this);
  return values;
}

TallMatrix::TallMatrix(std::size_t rows, std::size_t cols, bool isComplex, const Context& context)
    : doubles_(lapack::checkedInt(rows, "The length of a vector") * std::size_t(isComplex ? 2 : 1)),
      isComplex_(isComplex),
      ops_(rows, isComplex, context),
      data_(doubles_ * cols) {}

std::vector<const double*> TallMatrix::pointers(Columns columns) const {
  std::vector<const double*> all;
  for (std::size_t j = 0; j < columns.count; ++j) all.push_back(column(columns.first + j));
  return all;
}

void TallMatrix::widenTo(std::size_t cols) {
  if (cols <= this->cols()) return;
  Buffer<double> wider(doubles_ * cols);
  ops_.context().parallelRanges(data_.size(), 1 << 18, [&](std::size_t begin, std::size_t end) {
    std::copy(data_.data() + begin, data_.data() + end, wider.data() + begin);
  });
  data_ = std::move(wider);
}

void TallMatrix::copy(Columns from, std::size_t to) {
  std::memmove(column(to), column(from.first), from.count * doubles_ * sizeof(double));
}

SmallMatrix TallMatrix::overlaps(Columns a, Columns b) const {
  const std::size_t parts = isComplex_ ? 2 : 1;
  std::vector<double> doubles(a.count * b.count * parts);
  parallelBlasRanges(ops_.context(), a.count, 24, [&](std::size_t begin, std::size_t count) {
    multiply(isComplex_, "C", count, b.count, rows(), 1, column(a.first + begin), rows(), column(b.first),
             rows(), 0, &doubles[begin * parts], a.count);
  });
  SmallMatrix result(a.count, b.count);
  unpack(doubles, isComplex_, result);
  return result;
}

SmallMatrix TallMatrix::projectOut(Columns a, Columns b) {
  SmallMatrix components = overlaps(a, b);
  if (a.count == 0) return components;
  const std::vector<double> doubles = packed(components, isComplex_);
  parallelBlasRanges(ops_.context(), rows(), 1024, [&](std::size_t begin, std::size_t count) {
    const std::size_t offset = begin * (isComplex_ ? 2 : 1);
    multiply(isComplex_, "N", count, b.count, a.count, -1, column(a.first) + offset, rows(), doubles.data(),
             a.count, 1, column(b.first) + offset, rows());
  });
  return components;
}

void TallMatrix::mix(std::size_t first, const SmallMatrix& mixing) {
  if (mixing.cols == 0) return;
  const std::size_t parts = isComplex_ ? 2 : 1;
  const std::vector<double> doubles = packed(mixing, isComplex_);
  parallelBlasRanges(ops_.context(), rows(), 128, [&](std::size_t begin, std::size_t count) {
    std::vector<double> product(count * mixing.cols * parts);
    multiply(isComplex_, "N", count, mixing.cols, mixing.rows, 1, column(first) + begin * parts, rows(),
             doubles.data(), mixing.rows, 0, product.data(), count);
    for (std::size_t j = 0; j < mixing.cols; ++j)
      std::copy_n(&product[j * count * parts], count * parts, column(first + j) + begin * parts);
  });
}

}  // namespace fockspace
