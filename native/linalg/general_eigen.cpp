#include "linalg/general_eigen.hpp"

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/lapack.hpp"
#include "runtime/random.hpp"

namespace fockspace {

using namespace lapack;

extern "C" {
void zgecon_(const char* norm, const int& n, const Z* factors, const int& lda, const double& normOfMatrix,
             double& reciprocal, Z* work, double* reals, int& info, Length);
void dgebal_(const char* job, const int& n, double* a, const int& lda, int& first, int& last, double* scales,
             int& info, Length);
void zgebal_(const char* job, const int& n, Z* a, const int& lda, int& first, int& last, double* scales,
             int& info, Length);
}

// The backward error of the QR algorithm, in units of the norm of a typical column.
constexpr double rounding = 0x1p-50;
// Relative to the largest eigenvalue.
constexpr double acceptableError = 1e-9;

double generalEigenBytes(std::size_t n, bool isComplex, bool wantVectors) {
  // The eigenvectors of a real matrix come as real columns first.
  const double bytesPerEntry = sizeof(Complex) + (isComplex ? 0 : sizeof(double));
  return double(sizeof(Complex)) * blockedWorkLength(n) + (wantVectors ? bytesPerEntry * n * n : 0);
}

GeneralEigensystem generalEigen(double* matrix, std::size_t n, bool isComplex, bool wantVectors,
                                const Context& context) {
  if (n == 0) return {};
  const std::string purpose = "Diagonalizing a dense matrix of dimension " + std::to_string(n);
  const auto reservation = context.reserve(generalEigenBytes(n, isComplex, wantVectors), purpose);
  const std::size_t doubles = std::size_t(checkedInt(double(n) * n, purpose)) * (isComplex ? 2 : 1);
  requireFinite(matrix, doubles, "The matrix");

  GeneralEigensystem result{std::vector<Complex>(n), Buffer<double>(wantVectors ? doubles : 0)};
  const int workLength = blockedWorkLength(n);
  Buffer<double> work(2 * workLength), reals(2 * n);
  const char* job = wantVectors ? "V" : "N";
  int info = 0;
  context.checkpoint();
  const BlasScope scope(context);
  if (isComplex) {
    zgeev_("N", job, n, asComplex(matrix), n, result.values.data(), nullptr, 1,
           asComplex(result.vectors.data()), n, asComplex(work.data()), workLength, reals.data(), info, 1, 1);
  } else {
    dgeev_("N", job, n, matrix, n, &reals[0], &reals[n], nullptr, 1, result.vectors.data(), n, work.data(),
           workLength, info, 1, 1);
    for (std::size_t k = 0; k < n; ++k) result.values[k] = {reals[k], reals[n + k]};
  }
  checkInfo(info, isComplex ? "zgeev" : "dgeev");
  requireFinite(reinterpret_cast<const double*>(result.values.data()), 2 * n, "The spectrum");
  if (wantVectors && !isComplex) result.vectors = unpackConjugatePairs(result.vectors, result.values);
  return result;
}

// For eigenvectors V of unit norm, the condition numbers are the lengths of the rows of V⁻¹.
bool isWellConditioned(const GeneralEigensystem& system, double columnNorm, const Context& context) {
  const std::size_t n = system.values.size();
  if (system.vectors.size() == 0) return false;
  Buffer<double> factors(system.vectors.size()), work(4 * n), reals(2 * n);
  std::ranges::copy(system.vectors, factors.data());
  Buffer<int> pivots(n);
  int info = 0;
  const BlasScope scope(context);
  zgetrf_(n, n, asComplex(factors.data()), n, pivots.data(), info);
  if (info != 0) return false;
  double reciprocal = 0, radius = 0;
  zgecon_("I", n, asComplex(factors.data()), n, 1, reciprocal, asComplex(work.data()), reals.data(), info, 1);
  for (const Complex value : system.values) radius = std::max(radius, std::abs(value));
  // With a margin, since LAPACK only estimates the norm.
  constexpr double margin = 4;
  return info == 0 && margin * rounding * columnNorm < acceptableError * radius * reciprocal;
}

// LAPACK first isolates the eigenvalues of triangular parts, which are exact, and balances the rest. Its
// rounding acts on that block alone.
std::vector<Complex> perturbedEigenvalues(double* matrix, std::size_t n, bool isComplex,
                                          const Context& context) {
  if (n == 0) return {};
  checkedInt(double(n) * n, "Diagonalizing a dense matrix of dimension " + std::to_string(n));
  const std::size_t width = isComplex ? 2 : 1;
  requireFinite(matrix, width * n * n, "The matrix");
  int first = 0, last = 0, info = 0;  // counted from 1
  {
    Buffer<double> scales(n);
    const BlasScope scope(context);
    if (isComplex) {
      zgebal_("B", n, asComplex(matrix), n, first, last, scales.data(), info, 1);
    } else {
      dgebal_("B", n, matrix, n, first, last, scales.data(), info, 1);
    }
    checkInfo(info, "gebal");
  }
  const auto forEachInBlock = [&](auto visit) {
    for (std::size_t j = first - 1; j < std::size_t(last); ++j) {
      for (std::size_t k = width * (j * n + first - 1); k < width * (j * n + last); ++k) visit(k);
    }
  };
  double largest = 0, squares = 0;
  forEachInBlock([&](std::size_t k) { largest = std::max(largest, std::abs(matrix[k])); });
  if (largest > 0) {
    forEachInBlock([&](std::size_t k) { squares += (matrix[k] / largest) * (matrix[k] / largest); });
    const double noise = rounding * largest * std::sqrt(squares / (last - first + 1));
    forEachInBlock([&](std::size_t k) { matrix[k] += noise * randomAt(0, k); });
  }
  return generalEigen(matrix, n, isComplex, false, context).values;
}

Buffer<double> unpackConjugatePairs(const Buffer<double>& columns, std::span<const Complex> values) {
  const std::size_t n = values.size();
  Buffer<double> unpacked(2 * n * n);
  Complex* x = asComplex(unpacked.data());
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = j * n; k < (j + 1) * n; ++k) {
      if (values[j].imag() < 0) {
        x[k] = std::conj(x[k - n]);
      } else {
        x[k] = {columns[k], values[j].imag() > 0 ? columns[k + n] : 0};
      }
    }
  }
  return unpacked;
}

}  // namespace fockspace
