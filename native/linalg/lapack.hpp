// The Fortran routines of BLAS and LAPACK that we call. Each string has its length as a trailing argument.
#pragma once

#include <climits>
#include <complex>
#include <cstddef>
#include <string>

#include "runtime/error.hpp"

namespace fockspace::lapack {

using Z = std::complex<double>;
using Length = std::size_t;

extern "C" {
void dgemm_(const char* opA, const char* opB, const int& m, const int& n, const int& k, const double& alpha,
            const double* a, const int& lda, const double* b, const int& ldb, const double& beta, double* c,
            const int& ldc, Length, Length);
void zgemm_(const char* opA, const char* opB, const int& m, const int& n, const int& k, const Z& alpha,
            const Z* a, const int& lda, const Z* b, const int& ldb, const Z& beta, Z* c, const int& ldc,
            Length, Length);
void dsyevd_(const char* job, const char* uplo, const int& n, double* a, const int& lda, double* w,
             double* work, const int& lwork, int* iwork, const int& liwork, int& info, Length, Length);
void zheevd_(const char* job, const char* uplo, const int& n, Z* a, const int& lda, double* w, Z* work,
             const int& lwork, double* rwork, const int& lrwork, int* iwork, const int& liwork, int& info,
             Length, Length);
}

// LAPACK counts in 32 bits.
inline int checkedInt(double count, const std::string& what) {
  if (count <= INT_MAX) return int(count);
  throw Error("LIMIT_EXCEEDED", what + " is beyond the 32-bit sizes of LAPACK. Make the problem smaller.");
}

inline void checkInfo(int info, const std::string& routine) {
  if (info == 0) return;
  const std::string detail = "LAPACK's " + routine + " ended with code " + std::to_string(info);
  if (info < 0) throw Error("INTERNAL", detail + ".");
  throw Error("NOT_CONVERGED", detail + ": its iteration did not converge. Try rescaling the matrix.");
}

}  // namespace fockspace::lapack
