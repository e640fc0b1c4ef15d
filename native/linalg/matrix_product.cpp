#include "linalg/matrix_product.hpp"

#include "linalg/blas_ranges.hpp"
#include "linalg/typed_blas.hpp"

namespace fockspace {
namespace {

// Each tile of the product is a task. Smaller ones would spend their time on packing the factors.
constexpr std::size_t tileSide = 384;

template <typename Scalar>
void multiplyInTiles(const Scalar* a, const Scalar* b, Scalar* c, std::size_t rows, std::size_t inner,
                     std::size_t cols, const Context& context) {
  const std::size_t down = (rows + tileSide - 1) / tileSide, across = (cols + tileSide - 1) / tileSide;
  parallelBlas(context, down * across, [&](std::size_t tile) {
    const std::size_t i = tile % down, top = rows * i / down, bottom = rows * (i + 1) / down;
    const std::size_t j = tile / down, left = cols * j / across, right = cols * (j + 1) / across;
    lapack::gemm("N", "N", bottom - top, right - left, inner, 1, a + top, rows, b + left * inner,
                 std::max<std::size_t>(inner, 1), 0, c + top + left * rows, rows);
  });
}

}  // namespace

void multiplyMatrices(const double* a, const double* b, double* c, std::size_t rows, std::size_t inner,
                      std::size_t cols, bool isComplex, const Context& context) {
  using namespace lapack;
  if (rows == 0 || cols == 0) return;
  checkedInt(std::max({rows, inner, cols}), "The matrix product");
  if (isComplex) {
    multiplyInTiles(asComplex(a), asComplex(b), asComplex(c), rows, inner, cols, context);
  } else {
    multiplyInTiles(a, b, c, rows, inner, cols, context);
  }
}

}  // namespace fockspace
