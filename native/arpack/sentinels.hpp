// Shows that an operator lacks given eigenvalues, long before its own have converged.
// Each Arnoldi vector is p(OP) v for a polynomial p, and has unit norm. So if t is an eigenvalue, |p(t)|
// stays below 1/|<u|v>| for its left eigenvector u, which is about √n for a random v. A sentinel measures
// p(t): it is an extra complex coordinate with eigenvalue t, too small to affect the iteration. Once it has
// grown to 10⁸ √n, the odds that t is an eigenvalue are 10⁻⁸.
// Without Hermiticity, a more wanted eigenvalue can hide anywhere behind the curve of equal rank. Scouts are
// sentinels along that curve, beyond which |p| only grows. They need to grow just so far that an eigenvalue
// would have come into sight, since one that ties with the last wanted one may lie on the curve.
#pragma once

#include "arpack/arnoldi.hpp"
#include "arpack/space.hpp"
#include "linalg/lapack.hpp"

namespace fockspace::arpack {

class Sentinels {
 public:
  // They follow the doubles of the operator's own vectors. Every rank keeps all of them.
  Sentinels(std::vector<Complex> values, const std::vector<Complex>& scouts, const Space& space)
      : values_(std::move(values)), firstScout_(values_.size()), space_(space), offset_(space.doubles()) {
    values_.insert(values_.end(), scouts.begin(), scouts.end());
    watching_ = values_.size();
    scouting_ = scouts.size();
  }

  std::size_t doubles() const { return 2 * values_.size(); }
  bool areAllRuledOut() const { return !values_.empty() && !space_.holdsOnAnyRank(watching_ > 0); }
  bool haveScoutsPassed() const { return !space_.holdsOnAnyRank(scouting_ > 0); }

  void plant(double* start) const { std::fill_n(of(start), values_.size(), amplitude); }

  // Their share of a request to apply OP.
  void apply(Arnoldi& arnoldi) {
    Complex *x = of(arnoldi.input()), *y = of(arnoldi.output());
    for (std::size_t k = 0; k < values_.size(); ++k) {
      if (threshold_ == 0) threshold_ = std::sqrt(space_.undivided().doubles()) * std::abs(x[k]);
      const bool isScout = k >= firstScout_;
      if (std::abs(x[k]) > (isScout ? scoutGrowth : sentinelGrowth) * threshold_) {
        // Left to grow, it would be found as an eigenvector.
        arnoldi.clearCoordinate(offset_ + 2 * k);
        arnoldi.clearCoordinate(offset_ + 2 * k + 1);
        --watching_;
        if (isScout) --scouting_;
      }
      y[k] = values_[k] * x[k];
    }
  }

 private:
  static constexpr double amplitude = 1e-100;
  // In units of √n.
  static constexpr double sentinelGrowth = 1e8, scoutGrowth = 10;

  Complex* of(double* vector) const { return lapack::asComplex(vector + offset_); }

  std::vector<Complex> values_;
  std::size_t firstScout_;
  const Space& space_;
  std::size_t offset_, watching_, scouting_;
  double threshold_ = 0;
};

}  // namespace fockspace::arpack
