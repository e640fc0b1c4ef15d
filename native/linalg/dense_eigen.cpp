#include "linalg/dense_eigen.hpp"

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/lapack.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {
namespace {

using namespace lapack;

// The documented minimum lengths, with room for blocks of 64 columns.
struct HermitianWorkspace {
  HermitianWorkspace(double n, bool isComplex, bool wantVectors) {
    const double square = wantVectors ? n * n : 0, blocks = 70 * n + 4200;
    reals = 2 * square + blocks;
    complexes = isComplex ? square + blocks : 0;
    integers = 5 * n + 3;
  }
  double reals, complexes, integers;
};

}  // namespace

double hermitianEigenBytes(std::size_t n, bool isComplex, bool wantVectors) {
  const HermitianWorkspace lengths(n, isComplex, wantVectors);
  return 8 * lengths.reals + 16 * lengths.complexes + 4 * lengths.integers;
}

std::vector<double> hermitianEigen(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                   const Context& context) {
  if (n == 0) return {};
  const std::string purpose = "Diagonalizing a dense matrix of dimension " + std::to_string(n);
  const auto reservation = context.reserve(hermitianEigenBytes(n, isComplex, wantVectors), purpose);
  const HermitianWorkspace lengths(n, isComplex, wantVectors);
  checkedInt(double(n) * n, purpose);
  Buffer<double> reals(checkedInt(lengths.reals, purpose));
  Buffer<Z> complexes(checkedInt(lengths.complexes, purpose));
  Buffer<int> integers(checkedInt(lengths.integers, purpose));
  requireFinite(matrix, n * n * (isComplex ? 2 : 1), "The matrix");

  std::vector<double> values(n);
  const char* job = wantVectors ? "V" : "N";
  int info = 0;
  context.checkpoint();
  const BlasScope scope(context);
  if (isComplex) {
    zheevd_(job, "L", n, asComplex(matrix), n, values.data(), complexes.data(), complexes.size(),
            reals.data(), reals.size(), integers.data(), integers.size(), info, 1, 1);
  } else {
    dsyevd_(job, "L", n, matrix, n, values.data(), reals.data(), reals.size(), integers.data(),
            integers.size(), info, 1, 1);
  }
  checkInfo(info, isComplex ? "zheevd" : "dsyevd");
  requireFinite(values.data(), n, "The spectrum");
  return values;
}

}  // namespace fockspace
