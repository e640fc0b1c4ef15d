// The routines of ARPACK-NG. A LOGICAL is an int, and each string has its length as a trailing argument.
// Those of PARPACK take the Fortran handle of a communicator before the same arguments.
#pragma once

#include "linalg/lapack.hpp"

namespace fockspace::arpack {

using lapack::Length;
using lapack::Z;

using RealUpdate = void(int& request, const char* bmat, const int& n, const char* which, const int& nev,
                        double& tol, double* resid, const int& ncv, double* v, const int& ldv, int* iparam,
                        int* ipntr, double* workd, double* workl, const int& lworkl, int& info, Length,
                        Length);

using ComplexUpdate = void(int& request, const char* bmat, const int& n, const char* which, const int& nev,
                           double& tol, Z* resid, const int& ncv, Z* v, const int& ldv, int* iparam,
                           int* ipntr, Z* workd, Z* workl, const int& lworkl, double* rwork, int& info,
                           Length, Length);

using SymmetricExtract = void(const int& wantVectors, const char* howMany, int* select, double* d, double* z,
                              const int& ldz, const double& sigma, const char* bmat, const int& n,
                              const char* which, const int& nev, double& tol, double* resid, const int& ncv,
                              double* v, const int& ldv, int* iparam, int* ipntr, double* workd,
                              double* workl, const int& lworkl, int& info, Length, Length, Length);
using RealExtract = void(const int& wantVectors, const char* howMany, int* select, double* dr, double* di,
                         double* z, const int& ldz, const double& sigmaRe, const double& sigmaIm,
                         double* workev, const char* bmat, const int& n, const char* which, const int& nev,
                         double& tol, double* resid, const int& ncv, double* v, const int& ldv, int* iparam,
                         int* ipntr, double* workd, double* workl, const int& lworkl, int& info, Length,
                         Length, Length);
using ComplexExtract = void(const int& wantVectors, const char* howMany, int* select, Z* d, Z* z,
                            const int& ldz, const Z& sigma, Z* workev, const char* bmat, const int& n,
                            const char* which, const int& nev, double& tol, Z* resid, const int& ncv, Z* v,
                            const int& ldv, int* iparam, int* ipntr, Z* workd, Z* workl, const int& lworkl,
                            double* rwork, int& info, Length, Length, Length);

extern "C" {
RealUpdate dsaupd_, dnaupd_;
ComplexUpdate znaupd_;
SymmetricExtract dseupd_;
RealExtract dneupd_;
ComplexExtract zneupd_;
}

}  // namespace fockspace::arpack
