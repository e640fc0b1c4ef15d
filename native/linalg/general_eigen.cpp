#include "linalg/general_eigen.hpp"

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/lapack.hpp"

namespace fockspace {

using namespace lapack;

double generalEigenBytes(std::size_t n, bool isComplex, bool wantVectors) {
  return 16.0 * blockedWorkLength(n) + (wantVectors ? (isComplex ? 16.0 : 24.0) * n * n : 0);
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
