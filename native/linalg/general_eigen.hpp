// A x = λ x for any dense matrix, through LAPACK. Storage is as in dense_eigen.hpp.
#pragma once

#include <span>
#include <vector>

#include "linalg/linear_map.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

struct GeneralEigensystem {
  std::vector<Complex> values;  // in no order
  Buffer<double> vectors;       // complex columns of unit norm, if wanted
};

// The matrix is overwritten.
GeneralEigensystem generalEigen(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                const Context& context);

// Whether the eigenvectors prove that rounding moves no eigenvalue by 1e-9 of the largest, in a matrix whose
// columns have the given typical norm. That takes one LU factorization.
bool isWellConditioned(const GeneralEigensystem& system, double columnNorm, const Context& context);

// The eigenvalues after a random change of the size of rounding, which shows how far they can be trusted.
// Unlike condition numbers, this also holds for multiple eigenvalues. The matrix is overwritten.
std::vector<Complex> perturbedEigenvalues(double* matrix, std::size_t n, bool isComplex,
                                          const Context& context);

// What generalEigen reserves, beyond the matrix itself.
double generalEigenBytes(std::size_t n, bool isComplex, bool wantVectors);

// LAPACK keeps the eigenvectors u ± iv of a real matrix as two real columns u, v.
Buffer<double> unpackConjugatePairs(const Buffer<double>& columns, std::span<const Complex> values);

}  // namespace fockspace
