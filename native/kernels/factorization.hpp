// An operator as Σ A ⊗ B, with A on the row modes and B on the column modes, fermionic signs included.
#pragma once

#include "basis/cut.hpp"

namespace fockspace {

struct Factorization {
  struct Product {
    Moves rows, columns;
  };
  struct DiagonalProduct {
    Amplitude row, column;
  };

  // Terms that cross the cut are grouped by their B, or by their A if rows are costly to read.
  enum class Grouping { byColumns, byRows };

  // The parts other than `products` need x and y in one layout, and stay empty unless `isSquare`.
  Factorization(const Terms& terms, const Space& space, const Cut& cut, bool isSquare,
                Grouping grouping = Grouping::byColumns);

  Product rowsOnly;   // A ⊗ 1
  Moves columnsOnly;  // 1 ⊗ B
  Amplitude columnDiagonal;
  std::vector<DiagonalProduct> diagonal;  // real
  std::vector<Product> products;
};

}  // namespace fockspace
