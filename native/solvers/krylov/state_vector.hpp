// A vector that a job owns, and the arithmetic with complex coefficients that Krylov methods need.
#pragma once

#include "basis/conversion.hpp"
#include "linalg/vector_ops.hpp"

namespace fockspace {

struct StateVector {
  Buffer<double> data;
  bool isComplex = false;

  static StateVector zeros(std::size_t size, bool isComplex) {
    return {Buffer<double>(isComplex ? 2 * size : size), isComplex};
  }
  std::size_t size() const { return data.size() / (isComplex ? 2 : 1); }
  Elements<const double> elements() const { return {data.data(), isComplex}; }
};

inline double vectorBytes(double size, bool isComplex) { return size * (isComplex ? 16 : 8); }

// y = x. A real y needs a real x.
void copyElements(Elements<const double> x, Elements<double> y, std::size_t size, const Context& context);

// Throws unless the vector has that size and a norm whose square a double can hold.
void requireUsable(const StateVector& vector, std::size_t size, const Context& context);
void requireUsable(const StateVector& vector, Share share, const Context& context);

// y = keep y + Σ_j coefficients[j] vectors[j]. Real vectors take the real parts of the coefficients.
struct Combination {
  VectorOps::Vectors vectors;
  const Complex* coefficients;
  double keep;
  double* y;
};

// One after another, but in one sweep through memory. Returns |y|² of the first.
double addCombinations(const std::vector<Combination>& combinations, const VectorOps& ops, bool isComplex);

}  // namespace fockspace
