// Products of operators A_s on disjoint blocks X_s of modes, after J. Phys. A 54, 393001 (2021). With u(n)
// the sign of sorting the creators of |n> by block, and the unit operator on the modes of no block:
//   plain     P[m,n] = Π_s A_s[m|X_s, n|X_s]
//   ordered   T[m,n] = u(m) u(n) P[m,n] Π_{s<r} (−1)^(N_s(n) N_r(m xor n)),  which is ι(A_1) ι(A_2) ...
//   kron      K[m,n] = u(m xor n) T[m,n]
// A vector is the operator that makes it from the vacuum.
#pragma once

#include "basis/bit_patterns.hpp"
#include "basis/conversion.hpp"
#include "linalg/stored_matrix.hpp"

namespace fockspace {

enum class ProductKind { plain, ordered, kron };

// A matrix or a vector on the Fock states of some modes.
struct ProductFactor {
  std::vector<int> modes;
  Words fockNumbers;
  const StoredMatrix* matrix;  // null for a vector
  Elements<const double> vector;

  bool isComplex() const { return matrix ? matrix->isComplex : vector.isComplex; }
};

struct GradedProduct {
  Space space;
  Words states;
  std::vector<ProductFactor> factors;
  ProductKind kind;
  bool projects;  // else a result outside `states` is an error

  bool isComplex() const { return std::ranges::any_of(factors, &ProductFactor::isComplex); }
};

// Row-major, into zeros. The columns are `states` for a matrix, and the vacuum for a vector.
void denseProduct(const GradedProduct& product, Words columns, double* out, const Context& context);
StoredMatrix sparseProduct(const GradedProduct& product, const Context& context);

}  // namespace fockspace
