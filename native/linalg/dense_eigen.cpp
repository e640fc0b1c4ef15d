#include "linalg/dense_eigen.hpp"

#include <cfloat>
#include <cmath>

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/lapack.hpp"
#include "linalg/tridiagonal_eigen.hpp"
#include "linalg/tridiagonal_form.hpp"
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

// Below this, one call of LAPACK is as fast as sharing the work.
constexpr std::size_t smallestShared = 200;

std::vector<double> solveInOneCall(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                   const Context& context) {
  const HermitianWorkspace lengths(n, isComplex, wantVectors);
  Buffer<double> reals(lengths.reals);
  Buffer<Z> complexes(lengths.complexes);
  Buffer<int> integers(lengths.integers);
  std::vector<double> values(n);
  const char* job = wantVectors ? "V" : "N";
  int info = 0;
  const BlasScope scope(context);
  if (isComplex) {
    zheevd_(job, "L", n, asComplex(matrix), n, values.data(), complexes.data(), complexes.size(),
            reals.data(), reals.size(), integers.data(), integers.size(), info, 1, 1);
  } else {
    dsyevd_(job, "L", n, matrix, n, values.data(), reals.data(), reals.size(), integers.data(),
            integers.size(), info, 1, 1);
  }
  checkInfo(info, isComplex ? "zheevd" : "dsyevd");
  return values;
}

// Divides the lower triangle by a power of 2 near its largest number, and returns that. Then nothing
// overflows, and the absolute thresholds of LAPACK's deflation are relative ones.
double scaleToUnit(double* matrix, std::size_t n, std::size_t parts) {
  const auto column = [&](std::size_t j) { return std::span(matrix + parts * j * (n + 1), parts * (n - j)); };
  double largest = DBL_MIN;
  for (std::size_t j = 0; j < n; ++j) {
    for (const double number : column(j)) largest = std::max(largest, std::abs(number));
  }
  const double unit = std::ldexp(1, std::ilogb(largest)), factor = 1 / unit;
  for (std::size_t j = 0; j < n; ++j) {
    for (double& number : column(j)) number *= factor;
  }
  return unit;
}

template <typename Scalar>
std::vector<double> solveOnAllCores(Scalar* matrix, std::size_t n, bool wantVectors, const Context& context) {
  const double unit = scaleToUnit(reinterpret_cast<double*>(matrix), n, sizeof(Scalar) / sizeof(double));
  TridiagonalForm<Scalar> form(matrix, n, context);
  std::vector<double> values = form.diagonal;
  if (wantVectors) {
    const Buffer<double> vectors = tridiagonalEigenvectors(values, form.offDiagonal, context);
    std::move(form).transformBack(vectors.data());
  } else {
    tridiagonalEigenvalues(values, form.offDiagonal, context);
  }
  for (double& value : values) value *= unit;
  return values;
}

}  // namespace

double hermitianEigenBytes(std::size_t n, bool isComplex, bool wantVectors) {
  if (n < smallestShared) {
    const HermitianWorkspace lengths(n, isComplex, wantVectors);
    return 8 * lengths.reals + 16 * lengths.complexes + 4 * lengths.integers;
  }
  const TridiagonalFormScalars form(n);
  const double scalarBytes = isComplex ? 16 : 8;
  if (!wantVectors) return scalarBytes * (form.held + form.reducing);
  return scalarBytes * form.held +
         std::max(tridiagonalEigenvectorBytes(n), 8.0 * n * n + scalarBytes * form.transforming);
}

std::vector<double> hermitianEigen(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                   const Context& context) {
  if (n == 0) return {};
  const std::string purpose = "Diagonalizing a dense matrix of dimension " + std::to_string(n);
  const auto reservation = context.reserve(hermitianEigenBytes(n, isComplex, wantVectors), purpose);
  checkedInt((wantVectors ? 2.0 : 1.0) * n * n, purpose);
  requireFinite(matrix, n * n * (isComplex ? 2 : 1), "The matrix");
  context.checkpoint();
  std::vector<double> values;
  if (n < smallestShared) {
    values = solveInOneCall(matrix, n, isComplex, wantVectors, context);
  } else if (isComplex) {
    values = solveOnAllCores(asComplex(matrix), n, wantVectors, context);
  } else {
    values = solveOnAllCores(matrix, n, wantVectors, context);
  }
  requireFinite(values.data(), n, "The spectrum");
  return values;
}

}  // namespace fockspace
