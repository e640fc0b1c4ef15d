// Many long vectors as the columns of one matrix, so that work on several at once is a matrix product.
// It uses all the cores of the job, and its digits do not depend on their number.
#pragma once

#include "linalg/vector_ops.hpp"

namespace fockspace {

// Coefficients that go with the columns. With real columns, the imaginary parts are 0.
struct SmallMatrix {
  SmallMatrix(std::size_t rows = 0, std::size_t cols = 0) : rows(rows), cols(cols), elements(rows * cols) {}

  Complex& operator()(std::size_t i, std::size_t j) { return elements[i + j * rows]; }
  Complex operator()(std::size_t i, std::size_t j) const { return elements[i + j * rows]; }

  // The first rows and columns, filled up with zeros where there are too few.
  SmallMatrix resized(std::size_t newRows, std::size_t newCols) const;
  // Of a Hermitian matrix, given by its lower triangle: returns the eigenvalues, ascending, and leaves the
  // eigenvectors in the columns.
  std::vector<double> diagonalize(bool isComplex, const Context& context);

  std::size_t rows, cols;
  std::vector<Complex> elements;
};

class TallMatrix {
 public:
  struct Columns {
    std::size_t first, count;
  };

  TallMatrix(std::size_t rows, std::size_t cols, bool isComplex, const Context& context);

  std::size_t rows() const { return ops_.size(); }
  std::size_t cols() const { return data_.size() / doubles_; }
  bool isComplex() const { return isComplex_; }
  double columnBytes() const { return 8.0 * doubles_; }
  // For single columns.
  const VectorOps& ops() const { return ops_; }

  double* column(std::size_t j) { return data_.data() + j * doubles_; }
  const double* column(std::size_t j) const { return data_.data() + j * doubles_; }
  std::vector<const double*> pointers(Columns columns) const;

  // Keeps what it holds. The old and the new columns exist together meanwhile.
  void widenTo(std::size_t cols);
  // The two places may overlap.
  void copy(Columns from, std::size_t to);

  // A† B
  SmallMatrix overlaps(Columns a, Columns b) const;
  // B -= A (A† B); returns A† B.
  SmallMatrix projectOut(Columns a, Columns b);
  // The columns from `first` on become their product with `mixing`, which has no more columns than rows.
  void mix(std::size_t first, const SmallMatrix& mixing);

 private:
  std::size_t doubles_;
  bool isComplex_;
  VectorOps ops_;
  Buffer<double> data_;
};

}  // namespace fockspace
