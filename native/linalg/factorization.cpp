#include "linalg/factorization.hpp"

#include <vector>

#include "linalg/blas_scope.hpp"
#include "linalg/lapack.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

using namespace lapack;

class DenseLu final : public Factorization {
 public:
  DenseLu(const ShiftedMatrix& matrix, const Context& context)
      : n_(matrix.a.size),
        width_(matrix.complexVectors ? 2 : 1),
        context_(context),
        reservation_(
            context.reserve(double(sizeof(double)) * width_ * n_ * n_, "Factorizing the dense matrix")),
        factors_(width_ * checkedInt(double(n_) * n_, "Factorizing the dense matrix")),
        pivots_(n_) {
    matrix.forEachTerm(context, [&](std::size_t i, std::size_t j, Complex z) {
      factors_[width_ * (j * n_ + i)] += z.real();
      if (width_ == 2) factors_[2 * (j * n_ + i) + 1] += z.imag();
    });
    const BlasScope scope(context);
    if (width_ == 2) {
      zgetrf_(n_, n_, asComplex(factors_.data()), n_, pivots_.data(), zeroPivot_);
    } else {
      dgetrf_(n_, n_, factors_.data(), n_, pivots_.data(), zeroPivot_);
    }
    checkInfo(std::min(zeroPivot_, 0), "getrf");
  }

  bool hasZeroPivot() const { return zeroPivot_ > 0; }

  void solve(const double* x, double* y) const override {
    std::copy_n(x, n_ * width_, y);
    int info = 0;
    const BlasScope scope(context_);
    if (width_ == 2) {
      zgetrs_("N", n_, 1, asComplex(factors_.data()), n_, pivots_.data(), asComplex(y), n_, info, 1);
    } else {
      dgetrs_("N", n_, 1, factors_.data(), n_, pivots_.data(), y, n_, info, 1);
    }
    checkInfo(info, "getrs");
  }

 private:
  std::size_t n_, width_;
  const Context& context_;
  Reservation reservation_;
  Buffer<double> factors_;
  Buffer<int> pivots_;
  int zeroPivot_ = 0;
};

// Inverse iteration finds the y with the smallest x = (A - σM) y. The matrix is singular if x is lost in the
// rounding of the sums that form it, (|A| + |σM|) |y|.
bool isSingular(const ShiftedMatrix& matrix, const Factorization& factors, const Context& context) {
  const std::size_t n = matrix.a.size, width = matrix.complexVectors ? 2 : 1;
  Buffer<double> x(n * width), y(n * width);
  for (std::size_t k = 0; k < y.size(); ++k) y[k] = randomAt(0, k);
  for (int step = 0; step < 2; ++step) {
    double largest = 0;
    for (const double value : y) largest = std::max(largest, std::abs(value));
    for (std::size_t k = 0; k < y.size(); ++k) x[k] = y[k] / largest;
    factors.solve(x.data(), y.data());
    if (!std::ranges::all_of(y, [](double value) { return std::isfinite(value); })) return true;
  }
  std::vector<double> sums(n);
  matrix.forEachTerm(context, [&](std::size_t i, std::size_t j, Complex z) {
    sums[i] += (std::abs(z.real()) + std::abs(z.imag())) *
               std::max(std::abs(y[width * j]), std::abs(y[width * j + width - 1]));
  });
  // The largest element of x is 1.
  constexpr double roundingOfSums = 0x1p-51;
  return roundingOfSums * std::ranges::max(sums) >= 1;
}

}  // namespace

std::unique_ptr<Factorization> factorize(const ShiftedMatrix& matrix, const Context& context) {
  std::unique_ptr<Factorization> factors;
  if (matrix.a.isSparse && (!matrix.mass || matrix.mass->isSparse)) {
    factors = factorizeSparse(matrix, context);
  } else if (auto dense = std::make_unique<DenseLu>(matrix, context); !dense->hasZeroPivot()) {
    factors = std::move(dense);
  }
  if (factors && isSingular(matrix, *factors, context)) return nullptr;
  return factors;
}

}  // namespace fockspace
