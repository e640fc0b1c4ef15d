// The reduced density matrices of fermions. Both come from a Hermitian matrix between tuples a and b of one
// mode or of two, with the elements <v|A†(b) A(a)|v>, where A(i) = c(i) and A(i, j) = c(j) c(i) for i < j.
// Two methods give its lower triangle, row after row. Only the fermionic modes are numbered.
#pragma once

#include "basis/basis.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// For i < j.
inline std::size_t numberOfPair(std::size_t i, std::size_t j) { return j * (j - 1) / 2 + i; }

// Row after row. With one body, element (i, j) is <c†(j) c(i)>. With two bodies and M modes, element
// (i M + j, k M + l) is <c†(k) c†(l) c(j) c(i)>.
StateVector densityMatrix(int bodies, const Basis& basis, const StateVector& vector, const Context& context);

}  // namespace fockspace
