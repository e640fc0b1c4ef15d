// Products of operators A_s on disjoint blocks X_s of modes, after J. Phys. A 54, 393001 (2021). With u(n)
// the sign of sorting the creators of |n> by block, and the unit operator on the modes of no block:
//   plain     P[m,n] = Π_s A_s[m|X_s, n|X_s]
//   ordered   T[m,n] = u(m) u(n) P[m,n] Π_{s<r} (−1)^(N_s(n) N_r(m xor n)),  which is ι(A_1) ι(A_2) ...
//   kron      K[m,n] = u(m xor n) T[m,n]
// A vector is the operator that makes it from the vacuum.
#pragma once

#include "basis/conversion.hpp"
#include "basis/state_index.hpp"
#include "linalg/stored_matrix.hpp"
#include "subsystem/mode_order.hpp"

namespace fockspace {

enum class ProductKind { plain, ordered, kron };

// An operator on one block, by columns, with its states in the bits of the whole space.
class BlockOperator {
 public:
  struct Entry {
    State row;
    Complex value;
  };

  BlockOperator(const Space& space, std::vector<int> modes, std::span<const State> fockNumbers,
                const StoredMatrix& matrix, const Context& context);
  BlockOperator(const Space& space, std::vector<int> modes, std::span<const State> fockNumbers,
                Elements<const double> vector, const Context& context);

  // By ascending row. Empty if the block's space lacks the state.
  std::span<const Entry> column(State state) const;

  std::vector<int> modes;
  State bits;
  bool isComplex;
  double largest = 0;

 private:
  void finish();

  StateIndex columnIndex_;
  std::vector<std::size_t> offsets_;
  std::vector<Entry> entries_;
};

struct GradedProduct {
  Space space;
  std::span<const State> states;
  std::vector<BlockOperator> factors;
  ProductKind kind;
  bool projects;  // else a result outside `states` is an error

  bool isComplex() const { return std::ranges::any_of(factors, &BlockOperator::isComplex); }
};

// Row-major, into zeros. The columns are `states` for a matrix, and the vacuum for a vector.
void denseProduct(const GradedProduct& product, std::span<const State> columns, double* out,
                  const Context& context);
StoredMatrix sparseProduct(const GradedProduct& product, const Context& context);

}  // namespace fockspace
