// Inner loops on matrices of some 5 to 200 rows, too small to be worth a call of BLAS. As in
// simd/routines.hpp, they are compiled once for each instruction set. Lengths and strides count doubles.
// Columns are padded with zeros to a multiple of 8, and vectors with finite numbers.
#pragma once

#include <cstddef>

namespace fockspace::cthyb {

struct MatrixRoutines {
  // y = A x. Returns |y|².
  double (*multiply)(const double* a, int stride, int rows, int cols, const double* x, double* y);
  // y = Aᵀ x
  void (*multiplyTransposed)(const double* a, int stride, int rows, int cols, const double* x, double* y);
  // A += x yᵀ
  void (*addProduct)(double* a, int stride, int rows, int cols, const double* x, const double* y);
};

struct SmallRoutines {
  MatrixRoutines real, complex;
  // y_i = e^(−time · energies_i) x_i, or 0 where the exponent is below −negligibleExponent.
  void (*decay)(double time, const double* energies, int length, const double* x, double* y);
};

constexpr double negligibleExponent = 200;

const SmallRoutines& smallRoutines();

extern const SmallRoutines baselineSmallRoutines, avx2SmallRoutines, avx512SmallRoutines;

}  // namespace fockspace::cthyb
