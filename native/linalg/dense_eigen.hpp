// Dense eigenproblems A x = λ x. Matrices are n × n and column-major; complex ones have real and imaginary
// parts interleaved. Large ones use all the cores of the job, in pieces that do not depend on their number.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/context.hpp"

namespace fockspace {

// The eigenvalues, ascending. Only the lower triangle counts. The matrix is overwritten: with orthonormal
// eigenvectors as its columns if they are wanted.
std::vector<double> hermitianEigen(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                   const Context& context);

// What hermitianEigen reserves, beyond the matrix itself.
double hermitianEigenBytes(std::size_t n, bool isComplex, bool wantVectors);

}  // namespace fockspace
