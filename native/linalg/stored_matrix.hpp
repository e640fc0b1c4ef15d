// A square matrix of the caller's, dense (row-major) or in compressed sparse rows.
#pragma once

#include <cstdint>

#include "linalg/linear_map.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

struct StoredMatrix {
  std::size_t size = 0;
  bool isComplex = false;
  bool isSparse = false;
  Buffer<double> values;
  Buffer<std::uint32_t> rowOffsets, columns;

  // The largest |A[i][j] - A[j][i]*| in units of the largest entry, and where it is.
  struct Asymmetry {
    double size = 0;
    std::size_t row = 0, column = 0;
  };

  // Throws unless the arrays are consistent and finite. All other methods rely on that.
  void validate(const char* name) const;

  Asymmetry asymmetry(const Context& context) const;
  // Throws NOT_HERMITIAN, ending the message with `remedy`, unless A = A† to within rounding.
  void requireHermitian(const std::string& name, const std::string& remedy, const Context& context) const;

  // y = A x. A complex matrix needs complex vectors.
  void apply(const double* x, double* y, bool complexVectors, const Context& context) const;

  // dense += factor A, for column-major storage.
  void addTo(double* dense, bool isDenseComplex, Complex factor, const Context& context) const;

  double bytes() const { return double(values.bytes()) + rowOffsets.bytes() + columns.bytes(); }
  std::size_t entryCount() const { return values.size() / (isComplex ? 2 : 1); }

  // visit(row, column, value) for each stored entry.
  template <typename Visit>
  void forEachEntry(const Context& context, Visit visit) const {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = rowBegin(i); k < rowBegin(i + 1); ++k) visit(i, columnAt(i, k), valueAt(k));
      if (i % 256 == 0) context.checkpoint();
    }
  }

  std::size_t rowBegin(std::size_t row) const { return isSparse ? rowOffsets[row] : row * size; }
  std::size_t columnAt(std::size_t row, std::size_t k) const {
    return isSparse ? columns[k] : k - row * size;
  }
  Complex valueAt(std::size_t k) const {
    return isComplex ? Complex(values[2 * k], values[2 * k + 1]) : values[k];
  }
  Complex entry(std::size_t row, std::size_t column) const;
};

}  // namespace fockspace
