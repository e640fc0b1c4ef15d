// The whole spectrum of a real symmetric tridiagonal matrix. Eigenvectors come from divide and conquer (Gu
// and Eisenstat, SIAM J. Matrix Anal. Appl. 16, 172): the matrix is two halves and a term of rank one. LAPACK
// solves the small pieces, deflates and finds each root; the roots and products are shared among the cores.
#pragma once

#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/context.hpp"

namespace fockspace {

// Both replace the diagonal by the eigenvalues, ascending, and spoil the off-diagonal.
void tridiagonalEigenvalues(std::vector<double>& diagonal, std::vector<double>& offDiagonal,
                            const Context& context);
// Returns the eigenvectors as columns.
Buffer<double> tridiagonalEigenvectors(std::vector<double>& diagonal, std::vector<double>& offDiagonal,
                                       const Context& context);

// The most that it allocates, the result included.
double tridiagonalEigenvectorBytes(double n);

}  // namespace fockspace
