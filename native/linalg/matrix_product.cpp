#include "linalg/matrix_product.hpp"

#include "linalg/blas_scope.hpp"
#include "linalg/lapack.hpp"

namespace fockspace {

void multiplyMatrices(const double* a, const double* b, double* c, std::size_t rows, std::size_t inner,
                      std::size_t cols, bool isComplex, const Context& context) {
  using namespace lapack;
  if (rows == 0 || cols == 0) return;
  const auto side = [](std::size_t count) { return checkedInt(count, "The matrix product"); };
  const int m = side(rows), n = side(cols), k = side(inner), ldb = std::max(k, 1);
  const BlasScope scope(context);
  if (isComplex) {
    zgemm_("N", "N", m, n, k, 1.0, asComplex(a), m, asComplex(b), ldb, 0.0, asComplex(c), m, 1, 1);
  } else {
    dgemm_("N", "N", m, n, k, 1.0, a, m, b, ldb, 0.0, c, m, 1, 1);
  }
}

}  // namespace fockspace
