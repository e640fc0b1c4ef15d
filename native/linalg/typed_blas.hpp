// BLAS and LAPACK's reflectors under one name for real and complex numbers. "C" is the adjoint of either.
#pragma once

#include <type_traits>

#include "linalg/lapack.hpp"

namespace fockspace::lapack {

extern "C" {
void dgemv_(const char* op, const int& m, const int& n, const double& alpha, const double* a, const int& lda,
            const double* x, const int& incx, const double& beta, double* y, const int& incy, Length);
void zgemv_(const char* op, const int& m, const int& n, const Z& alpha, const Z* a, const int& lda,
            const Z* x, const int& incx, const Z& beta, Z* y, const int& incy, Length);
void dlarfg_(const int& n, double& alpha, double* x, const int& incx, double& tau);
void zlarfg_(const int& n, Z& alpha, Z* x, const int& incx, Z& tau);
void dlarft_(const char* direction, const char* storage, const int& n, const int& k, double* v,
             const int& ldv, const double* tau, double* t, const int& ldt, Length, Length);
void zlarft_(const char* direction, const char* storage, const int& n, const int& k, Z* v, const int& ldv,
             const Z* tau, Z* t, const int& ldt, Length, Length);
}

template <typename T>
constexpr bool isComplexType = std::is_same_v<T, Z>;

inline double conjugate(double x) { return x; }
inline Z conjugate(Z z) { return std::conj(z); }

template <typename T, typename Real, typename Complex>
constexpr auto forType(Real real, Complex complex) {
  if constexpr (isComplexType<T>) {
    return complex;
  } else {
    return real;
  }
}

// c = alpha op(a) op(b) + beta c, which has m rows and n columns.
template <typename T>
void gemm(const char* opA, const char* opB, int m, int n, int k, double alpha, const T* a, int lda,
          const T* b, int ldb, double beta, T* c, int ldc) {
  forType<T>(dgemm_, zgemm_)(opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
}

// y = alpha op(a) x + beta y, where a has m rows and n columns.
template <typename T>
void gemv(const char* op, int m, int n, double alpha, const T* a, int lda, const T* x, double beta, T* y) {
  forType<T>(dgemv_, zgemv_)(op, m, n, alpha, a, lda, x, 1, beta, y, 1, 1);
}

// Finds the reflector 1 - tau v v† that leaves only a real first element of x. The rest of x becomes that of
// v, whose first element is 1. Returns tau.
template <typename T>
T makeReflector(int n, T* x) {
  T tau;
  forType<T>(dlarfg_, zlarfg_)(n, x[0], x + 1, 1, tau);
  return tau;
}

// The upper triangular t, of k × k, with which the product of k reflectors is 1 - v t v†.
template <typename T>
void joinReflectors(int n, int k, T* v, const T* tau, T* t) {
  forType<T>(dlarft_, zlarft_)("F", "C", n, k, v, n, tau, t, k, 1, 1);
}

}  // namespace fockspace::lapack
