// The routines of small_routines.hpp, with lengths in real or complex scalars.
#pragma once

#include "cthyb/basics.hpp"
#include "cthyb/small_routines.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class SmallAlgebra {
 public:
  static constexpr int width = sizeof(Scalar) / sizeof(double);

  double multiply(const Scalar* a, int stride, int rows, int cols, const Scalar* x, Scalar* y) const {
    return routines_.multiply(parts(a), width * stride, width * rows, cols, parts(x), parts(y));
  }
  void multiplyTransposed(const Scalar* a, int stride, int rows, int cols, const Scalar* x, Scalar* y) const {
    routines_.multiplyTransposed(parts(a), width * stride, width * rows, cols, parts(x), parts(y));
  }
  void addProduct(Scalar* a, int stride, int rows, int cols, const Scalar* x, const Scalar* y) const {
    routines_.addProduct(parts(a), width * stride, width * rows, cols, parts(x), parts(y));
  }
  // Each energy is listed `width` times.
  void decay(double time, const double* energies, int length, const Scalar* x, Scalar* y) const {
    decay_(time, energies, width * length, parts(x), parts(y));
  }

 private:
  static double* parts(Scalar* x) { return reinterpret_cast<double*>(x); }
  static const double* parts(const Scalar* x) { return reinterpret_cast<const double*>(x); }

  MatrixRoutines routines_ = isComplex<Scalar> ? smallRoutines().complex : smallRoutines().real;
  decltype(SmallRoutines::decay) decay_ = smallRoutines().decay;
};

// ⟨x|y⟩
template <typename Scalar>
Scalar overlap(const Scalar* x, const Scalar* y, int length) {
  Scalar sum = 0;
  for (int i = 0; i < length; ++i) sum += conjugate(x[i]) * y[i];
  return sum;
}

}  // namespace fockspace::cthyb
