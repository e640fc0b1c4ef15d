#include "linalg/schur_form.hpp"

#include <Eigen/Core>

#include "linalg/blas_scope.hpp"
#include "linalg/finite.hpp"
#include "linalg/general_eigen.hpp"
#include "linalg/lapack.hpp"

namespace fockspace {

using namespace lapack;

namespace {

// Relative to the largest entry of T.
constexpr double relativeNoise = 1e-13;
// Of a unit vector after orthogonalization. A shorter rest has no direction of its own.
constexpr double shortestRest = 1e-12;

Eigen::Map<Eigen::VectorXcd> mapped(std::vector<Complex>& vector) {
  return {vector.data(), Eigen::Index(vector.size())};
}

}  // namespace

SchurForm::SchurForm(Buffer<double> matrix, std::size_t n, bool isComplex, const Context& context)
    : n_(n), isComplex_(isComplex), context_(context), t_(std::move(matrix)), u_(t_.size()) {
  checkedInt(double(n) * n, "A dense matrix of dimension " + std::to_string(n));
  requireFinite(t_.data(), t_.size(), "The matrix");
  const int workLength = blockedWorkLength(n);
  Buffer<double> work(2 * workLength), values(2 * n), reals(n);
  int selected = 0, info = 0;
  const BlasScope scope(context);
  if (isComplex) {
    zgees_("V", "N", nullptr, n, asComplex(t_.data()), n, selected, asComplex(values.data()),
           asComplex(u_.data()), n, asComplex(work.data()), workLength, reals.data(), nullptr, info, 1, 1);
  } else {
    dgees_("V", "N", nullptr, n, t_.data(), n, selected, &values[0], &values[n], u_.data(), n, work.data(),
           workLength, nullptr, info, 1, 1);
  }
  checkInfo(info, isComplex ? "zgees" : "dgees");
}

Complex SchurForm::at(const Buffer<double>& matrix, std::size_t row, std::size_t column) const {
  return isComplex_ ? asComplex(matrix.data())[column * n_ + row] : matrix[column * n_ + row];
}

Complex SchurForm::value(std::size_t k) const {
  if (k > 0 && opensPair(k - 1)) return std::conj(value(k - 1));
  if (!opensPair(k)) return at(t_, k, k);
  return {at(t_, k, k).real(), std::sqrt(std::abs(at(t_, k, k + 1))) * std::sqrt(std::abs(at(t_, k + 1, k)))};
}

std::vector<Complex> SchurForm::basisVector(std::size_t k) const {
  std::vector<Complex> column(n_);
  for (std::size_t row = 0; row < n_; ++row) column[row] = at(u_, row, k);
  return column;
}

// LAPACK declines to swap blocks whose eigenvalues it cannot tell apart, and either order serves then.
void SchurForm::move(std::size_t from, std::size_t to) {
  int first = from + 1, last = to + 1, info = 0;
  Buffer<double> work(n_);
  const BlasScope scope(context_);
  if (isComplex_) {
    ztrexc_("V", n_, asComplex(t_.data()), n_, asComplex(u_.data()), n_, first, last, info, 1);
  } else {
    dtrexc_("V", n_, t_.data(), n_, u_.data(), n_, first, last, work.data(), info, 1);
  }
  checkInfo(std::min(info, 0), "trexc");
}

double SchurForm::roundingNoise() const {
  double largest = 0;
  for (const double x : t_) largest = std::max(largest, std::abs(x));
  return relativeNoise * largest;
}

// Rounding couples the copies of a multiple eigenvalue. That would make a conjugate pair of two real copies,
// and their eigenvectors nearly parallel.
void SchurForm::decoupleEqualValues() {
  const double noise = roundingNoise();
  const std::size_t width = isComplex_ ? 2 : 1;
  for (std::size_t j = 0; j < n_; ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const auto isNoise = [&](Complex z) { return std::abs(z) <= noise; };
      if (!isNoise(at(t_, i, j)) || !isNoise(at(t_, j, i)) || !isNoise(at(t_, i, i) - at(t_, j, j))) continue;
      std::fill_n(&t_[width * (j * n_ + i)], width, 0.0);
      std::fill_n(&t_[width * (i * n_ + j)], width, 0.0);
    }
  }
}

std::size_t SchurForm::bringForward(std::size_t count,
                                    const std::function<bool(Complex, Complex)>& precedes) {
  decoupleEqualValues();
  std::size_t placed = 0;
  while (placed < std::min(count, n_)) {
    std::size_t best = placed;
    for (std::size_t k = placed; k < n_; k += opensPair(k) ? 2 : 1) {
      if (precedes(value(k), value(best))) best = k;
    }
    if (best != placed) move(best, placed);
    placed += opensPair(placed) ? 2 : 1;
    context_.checkpoint();
  }
  decoupleEqualValues();
  return placed;
}

// The largest entry of |T v - λ v|.
double SchurForm::residual(const std::vector<Complex>& vector, Complex eigenvalue) const {
  std::vector<Complex> difference(vector.size());
  for (std::size_t j = 0; j < vector.size(); ++j) {
    for (std::size_t i = 0; i < vector.size(); ++i) difference[i] += at(t_, i, j) * vector[j];
    difference[j] -= eigenvalue * vector[j];
  }
  return mapped(difference).cwiseAbs().maxCoeff();
}

// Between copies, back substitution divides noise by noise, which leaves their angle to chance.
void SchurForm::orthogonalizeCopies(std::vector<std::vector<Complex>>& eigenvectors) const {
  const double noise = roundingNoise();
  for (std::size_t k = 1; k < eigenvectors.size(); ++k) {
    std::vector<std::size_t> copies;
    for (std::size_t i = 0; i < k; ++i) {
      if (std::abs(value(i) - value(k)) <= noise) copies.push_back(i);
    }
    if (copies.empty()) continue;
    std::vector<Complex> candidate = eigenvectors[k];
    auto rest = mapped(candidate);
    for (int pass = 0; pass < 2; ++pass) {
      for (const std::size_t i : copies) rest -= mapped(eigenvectors[i]).dot(rest) * mapped(eigenvectors[i]);
    }
    const double length = rest.norm();
    if (!(length > shortestRest)) continue;
    rest /= length;
    // In a Jordan block the rest is no eigenvector.
    if (residual(candidate, value(k)) <= noise) eigenvectors[k] = std::move(candidate);
    context_.checkpoint();
  }
}

std::vector<std::vector<Complex>> SchurForm::leadingEigenvectors(std::size_t count) {
  Buffer<double> columns(count * count * (isComplex_ ? 2 : 1)), work(4 * count), reals(count);
  int used = 0, info = 0;
  const BlasScope scope(context_);
  if (isComplex_) {
    ztrevc_("R", "A", nullptr, count, asComplex(t_.data()), n_, nullptr, 1, asComplex(columns.data()), count,
            count, used, asComplex(work.data()), reals.data(), info, 1, 1);
  } else {
    dtrevc_("R", "A", nullptr, count, t_.data(), n_, nullptr, 1, columns.data(), count, count, used,
            work.data(), info, 1, 1);
    std::vector<Complex> values;
    for (std::size_t k = 0; k < count; ++k) values.push_back(value(k));
    columns = unpackConjugatePairs(columns, values);
  }
  checkInfo(info, "trevc");

  std::vector<std::vector<Complex>> vectors;
  for (std::size_t k = 0; k < count; ++k) {
    const Complex* column = asComplex(columns.data()) + k * count;
    mapped(vectors.emplace_back(column, column + count)).normalize();
  }
  orthogonalizeCopies(vectors);
  return vectors;
}

}  // namespace fockspace
