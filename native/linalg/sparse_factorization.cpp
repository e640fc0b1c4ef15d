#include <Eigen/SparseLU>
#include <climits>
#include <optional>
#include <vector>

#include "linalg/factorization.hpp"

namespace fockspace {
namespace {

// Of L and of U each.
constexpr int mostEntries = INT_MAX / 4;
constexpr int columnsPerCheckpoint = 64;

// Whatever the pivots, L and U each fit in the Cholesky factor of AᵀA (George and Ng). This counts its
// entries along the column elimination tree, and stops once they exceed `limit`.
template <typename Sparse>
double boundFactorEntries(const Sparse& matrix, const Eigen::VectorXi& positionOfColumn, double limit,
                          const Context& context) {
  const int n = matrix.cols();
  std::vector<int> columnAt(n), firstInRow(n, -1), parent(n, -1), visitedBy(n, -1);
  for (int j = 0; j < n; ++j) columnAt[positionOfColumn[j]] = j;
  double entries = n;
  for (int k = 0; k < n && entries <= limit; ++k) {
    visitedBy[k] = k;
    for (typename Sparse::InnerIterator entry(matrix, columnAt[k]); entry; ++entry) {
      int& first = firstInRow[entry.row()];
      if (first < 0) first = k;
      for (int j = first; visitedBy[j] != k; j = parent[j]) {
        ++entries;
        visitedBy[j] = k;
        if (parent[j] < 0) parent[j] = k;
      }
    }
    if (k % columnsPerCheckpoint == 0) context.checkpoint();
  }
  return entries;
}

void requireIndexable(double entries) {
  if (entries <= mostEntries) return;
  throw Error("LIMIT_EXCEEDED",
              "Factorizing the sparse matrix may take more than 2^30 entries, too many for 32-bit indices. "
              "Make the problem smaller, or pass your own linear solver as `inverse`.");
}

template <typename Scalar>
class SparseLu final : public Factorization {
  using Sparse = Eigen::SparseMatrix<Scalar>;
  using Column = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

 public:
  static std::unique_ptr<Factorization> of(const ShiftedMatrix& shifted, const Context& context) {
    const char* purpose = "Factorizing the sparse matrix";
    const double n = shifted.a.size, entryBytes = sizeof(Scalar) + sizeof(int);
    const double terms = n + shifted.a.entryCount() + (shifted.mass ? shifted.mass->entryCount() : 0);
    requireIndexable(terms);
    // Copies of the matrix, and Eigen's panels of 16 columns.
    const auto workspace = context.reserve((4 * terms + 48 * n) * entryBytes, purpose);
    const Sparse matrix = assemble(shifted, terms, context);

    auto result = std::make_unique<SparseLu>();
    auto& lu = result->lu_;
    lu.analyzePattern(matrix);
    const double entries = boundFactorEntries(matrix, lu.colsPermutation().indices(), mostEntries, context);
    requireIndexable(entries);
    result->reservation_.emplace(context.reserve(2 * entries * entryBytes, purpose));
    lu.factorize(matrix);
    if (lu.lastErrorMessage().find("MEMORY") != std::string::npos) throw std::bad_alloc();
    if (lu.info() != Eigen::Success) return nullptr;
    return result;
  }

  void solve(const double* x, double* y) const override {
    const Column solution =
        lu_.solve(Eigen::Map<const Column>(reinterpret_cast<const Scalar*>(x), lu_.rows()));
    std::copy_n(solution.data(), solution.size(), reinterpret_cast<Scalar*>(y));
  }

 private:
  static Sparse assemble(const ShiftedMatrix& shifted, std::size_t terms, const Context& context) {
    const int n = shifted.a.size;
    std::vector<Eigen::Triplet<Scalar>> triplets;
    triplets.reserve(terms);
    // Eigen sizes its storage by the entries per column, and never ends if those round down to none.
    for (int i = 0; i < n; ++i) triplets.emplace_back(i, i, 0);
    shifted.forEachTerm(context, [&](std::size_t i, std::size_t j, Complex z) {
      if constexpr (std::is_same_v<Scalar, double>) {
        triplets.emplace_back(i, j, z.real());
      } else {
        triplets.emplace_back(i, j, z);
      }
    });
    Sparse matrix(n, n);
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    return matrix;
  }

  std::optional<Reservation> reservation_;
  Eigen::SparseLU<Sparse> lu_;
};

}  // namespace

std::unique_ptr<Factorization> factorizeSparse(const ShiftedMatrix& matrix, const Context& context) {
  return matrix.complexVectors ? SparseLu<Complex>::of(matrix, context)
                               : SparseLu<double>::of(matrix, context);
}

}  // namespace fockspace
