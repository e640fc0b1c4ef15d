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
void dstevx_(const char* job, const char* range, const int& n, double* d, double* e, const double& vl,
             const double& vu, const int& il, const int& iu, const double& abstol, int& m, double* w,
             double* z, const int& ldz, double* work, int* iwork, int* ifail, int& info, Length, Length);
void dgeev_(const char* left, const char* right, const int& n, double* a, const int& lda, double* wr,
            double* wi, double* vl, const int& ldvl, double* vr, const int& ldvr, double* work,
            const int& lwork, int& info, Length, Length);
void zgeev_(const char* left, const char* right, const int& n, Z* a, const int& lda, Z* w, Z* vl,
            const int& ldvl, Z* vr, const int& ldvr, Z* work, const int& lwork, double* rwork, int& info,
            Length, Length);
void dgees_(const char* job, const char* sort, void* select, const int& n, double* a, const int& lda,
            int& selected, double* wr, double* wi, double* u, const int& ldu, double* work, const int& lwork,
            int* bwork, int& info, Length, Length);
void zgees_(const char* job, const char* sort, void* select, const int& n, Z* a, const int& lda,
            int& selected, Z* w, Z* u, const int& ldu, Z* work, const int& lwork, double* rwork, int* bwork,
            int& info, Length, Length);
void dtrexc_(const char* job, const int& n, double* t, const int& ldt, double* u, const int& ldu, int& from,
             int& to, double* work, int& info, Length);
void ztrexc_(const char* job, const int& n, Z* t, const int& ldt, Z* u, const int& ldu, int& from, int& to,
             int& info, Length);
void dtrevc_(const char* side, const char* which, int* select, const int& n, double* t, const int& ldt,
             double* vl, const int& ldvl, double* vr, const int& ldvr, const int& room, int& used,
             double* work, int& info, Length, Length);
void ztrevc_(const char* side, const char* which, int* select, const int& n, Z* t, const int& ldt, Z* vl,
             const int& ldvl, Z* vr, const int& ldvr, const int& room, int& used, Z* work, double* rwork,
             int& info, Length, Length);
void dgels_(const char* op, const int& m, const int& n, const int& count, double* a, const int& lda,
            double* b, const int& ldb, double* work, const int& lwork, int& info, Length);
void dgetrf_(const int& m, const int& n, double* a, const int& lda, int* pivots, int& info);
void zgetrf_(const int& m, const int& n, Z* a, const int& lda, int* pivots, int& info);
void dgetrs_(const char* op, const int& n, const int& count, const double* a, const int& lda,
             const int* pivots, double* b, const int& ldb, int& info, Length);
void zgetrs_(const char* op, const int& n, const int& count, const Z* a, const int& lda, const int* pivots,
             Z* b, const int& ldb, int& info, Length);
}

inline Z* asComplex(double* interleaved) { return reinterpret_cast<Z*>(interleaved); }
inline const Z* asComplex(const double* interleaved) { return reinterpret_cast<const Z*>(interleaved); }

// A work array with room for blocks of 64 columns.
inline std::size_t blockedWorkLength(std::size_t n) { return 140 * n + 4200; }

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
