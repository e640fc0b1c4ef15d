// Dense matrices: products, and the whole spectrum.
#include "addon/operator_records.hpp"
#include "linalg/dense_eigen.hpp"
#include "linalg/general_eigen.hpp"
#include "linalg/matrix_product.hpp"

namespace fockspace::addon {
namespace {

// product = a b, all row-major, with a of rows × inner and b of inner × cols.
void multiplyMatrices(const Context& context, std::span<double> a, std::span<double> b,
                      std::span<double> product, std::size_t rows, std::size_t inner, std::size_t cols,
                      bool isComplex) {
  const auto checked = [&](std::span<double> entries, double height, double width) {
    if (double(entries.size()) == height * width * (isComplex ? 2 : 1)) return entries.data();
    throw Error("INVALID_ARGUMENT", "The data of the matrix has been detached or resized.");
  };
  // Row-major storage is the transpose in column-major storage, and (A B)ᵀ = Bᵀ Aᵀ.
  fockspace::multiplyMatrices(checked(b, inner, cols), checked(a, rows, inner), checked(product, rows, cols),
                              cols, inner, rows, isComplex, context);
}
FOCKSPACE_EXPORT(multiplyMatrices, a, b, product, rows, inner, cols, isComplex);

struct Diagonalization {
  std::vector<Complex> values;
  Buffer<double> vectors;  // one after another; real only for a real Hermitian matrix
  // After a change of the size of rounding, unless the values are known to be well conditioned.
  std::vector<Complex> perturbedValues = {};
};
FOCKSPACE_RECORD(Diagonalization, "Diagonalization", values, vectors, perturbedValues);

std::vector<Complex> perturbedUnlessSafe(const StoredMatrix& matrix, const GeneralEigensystem& system,
                                         const Context& context) {
  const std::size_t n = matrix.size;
  if (matrix.asymmetry(context).size <= 1e-14) return {};
  const double squares =
      std::inner_product(matrix.values.begin(), matrix.values.end(), matrix.values.begin(), 0.0);
  if (isWellConditioned(system, std::sqrt(squares / n), context)) return {};
  Buffer<double> dense(n * n * (matrix.isComplex ? 2 : 1));
  matrix.addTo(dense.data(), matrix.isComplex, 1, context);
  return perturbedEigenvalues(dense.data(), n, matrix.isComplex, context);
}

Diagonalization diagonalize(const StoredMatrix& matrix, bool isHermitian, bool wantVectors,
                            const Context& context) {
  const std::size_t n = matrix.size;
  const bool isComplex = matrix.isComplex;
  const double bytes = (isComplex ? 16.0 : 8.0) * n * n;
  const double workspace = (isHermitian ? hermitianEigenBytes : generalEigenBytes)(n, isComplex, wantVectors);
  const std::string purpose = "Diagonalizing a dense matrix of dimension " + std::to_string(n);
  context.memory().hold(matrix.bytes());
  context.requireMemory(bytes + workspace, purpose);
  const auto reservation = context.reserve(bytes, purpose);
  matrix.validate("The matrix");
  if (isHermitian) matrix.requireHermitian("The matrix", "Use eig.", context);

  Buffer<double> dense(n * n * (isComplex ? 2 : 1));
  matrix.addTo(dense.data(), isComplex, 1, context);
  if (!isHermitian) {
    GeneralEigensystem system = generalEigen(dense.data(), n, isComplex, wantVectors, context);
    dense = {};
    std::vector<Complex> perturbed = perturbedUnlessSafe(matrix, system, context);
    return {std::move(system.values), std::move(system.vectors), std::move(perturbed)};
  }
  const auto values = hermitianEigen(dense.data(), n, isComplex, wantVectors, context);
  return {{values.begin(), values.end()}, wantVectors ? std::move(dense) : Buffer<double>()};
}

Work<Diagonalization> diagonalizeMatrix(MatrixPointer matrix, bool isHermitian, bool wantVectors) {
  return [=](const Context& context) { return diagonalize(*matrix, isHermitian, wantVectors, context); };
}
FOCKSPACE_EXPORT(diagonalizeMatrix, matrix, isHermitian, wantVectors);

}  // namespace
}  // namespace fockspace::addon
