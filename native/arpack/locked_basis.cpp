#include "arpack/locked_basis.hpp"

#include <numeric>

namespace fockspace::arpack {
namespace {

// Gram-Schmidt is repeated if it leaves less than this of the norm, about 1/√2.
constexpr double repeatBelow = 0.7;
// A found vector with less than this outside the basis is one that the basis has already.
constexpr double leastNewPart = 0.1;

// The positions 0 ... size - 1, with those from `first` on sorted by `key`.
template <typename Key>
std::vector<std::size_t> orderBy(std::size_t first, std::size_t size, Key key) {
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order.begin() + first, order.end(), {}, key);
  return order;
}

}  // namespace

// Skips a vector that lies in the basis already, up to the fraction `leastRemainder`.
void LockedBasis::append(Vector x, double leastRemainder) {
  const double before = op_.norm(x.data());
  project(x.data());
  if (op_.norm(x.data()) < repeatBelow * before) project(x.data());
  const double after = op_.norm(x.data());
  if (!(after > leastRemainder * before)) return;
  op_.space.scale(1 / after, x.data());
  vectors_.push_back(std::move(x));
}

void LockedBasis::purifyFrom(std::size_t first) {
  std::vector<Vector> impure(std::move_iterator(vectors_.begin() + first),
                             std::move_iterator(vectors_.end()));
  vectors_.resize(first);
  for (Vector& x : impure) append(op_.purified(std::exchange(x, {}).data()), 0);
}

// In the two real modes, λ and λ* can share one real θ, of whose plane a search finds a single direction.
// The other part of (A - σM)⁻¹ M x supplies the second.
void LockedBasis::completePairsFrom(std::size_t first, double leastRemainder) {
  const int otherPart = op_.problem.mode == Mode::shiftInvertReal ? 1 : 0;
  for (std::size_t k = first, end = size(); k < end; ++k) {
    Vector other = op_.resolved(vectors_[k].data(), otherPart);
    const double length = op_.norm(other.data());
    if (length > leastRemainder * op_.norm(op_.purified(vectors_[k].data()).data())) {
      append(std::move(other), leastRemainder);
    }
  }
}

void LockedBasis::merge(std::vector<Vector> found, std::size_t count, const Ranking& ranking) {
  const std::size_t first = size();
  for (Vector& x : found) append(std::move(x), leastNewPart);
  // This step of inverse iteration also makes the residual small in terms of A. It favours large θ, so it
  // would spoil the vectors of the smallest.
  if (op_.problem.isShifted() && ranking.rule != Rule::smallestMagnitude) purifyFrom(first);
  if (op_.problem.takesPart()) completePairsFrom(first, std::sqrt(ranking.relativeMargin));
  if (size() == first) return;
  if (op_.problem.isHermitian) {
    keepEigenvectors(count, ranking);
  } else {
    keepSchurVectors(count, ranking);
  }
}

void LockedBasis::keepEigenvectors(std::size_t count, const Ranking& ranking) {
  const auto expectation = [&](const Apply& apply, const double* x) {
    return op_.space.dot(x, op_.space.image(apply, x).data()).real();
  };
  for (std::size_t k = values_.size(); k < size(); ++k) {
    const double* x = vectors_[k].data();
    const double value = expectation(op_.problem.a, x) / expectation(op_.problem.mass, x);
    if (!std::isfinite(value)) throw Error("NOT_FINITE", "A wanted eigenvalue is infinite. Ask for fewer.");
    values_.push_back(value);
  }
  auto order =
      orderBy(settled_, size(), [&](std::size_t k) { return ranking.rank(op_.thetaOf(values_[k])); });
  order.resize(std::min(size(), settled_ + count));
  reorder(order);
}

void LockedBasis::keepSchurVectors(std::size_t count, const Ranking& ranking) {
  const Space& space = op_.space;
  const Space columns{Share::whole(size()), space.isComplex, space.context};
  Buffer<double> projected(columns.doubles() * size());
  double* entry = projected.data();
  for (const Vector& q : vectors_) {
    for (const Complex z : space.overlaps(vectors_, space.image(op_.problem.a, q.data()).data())) {
      *entry++ = z.real();
      if (space.isComplex) *entry++ = z.imag();
    }
  }
  schur_.emplace(std::move(projected), size(), space.isComplex, space.context);
  const std::size_t kept = schur_->bringForward(
      count, [&](Complex a, Complex b) { return ranking.precedes(op_.thetaOf(a), op_.thetaOf(b)); });
  std::vector<Vector> rotated;
  values_.clear();
  for (std::size_t k = 0; k < kept; ++k) {
    rotated.push_back(space.combination(schur_->basisVector(k), vectors_));
    values_.push_back(schur_->value(k));
  }
  vectors_ = std::move(rotated);
}

void LockedBasis::reorder(const std::vector<std::size_t>& order) {
  std::vector<Vector> vectors;
  std::vector<Complex> values;
  for (const std::size_t k : order) {
    vectors.push_back(std::move(vectors_[k]));
    values.push_back(values_[k]);
  }
  vectors_ = std::move(vectors);
  values_ = std::move(values);
}

std::vector<Complex> LockedBasis::thetas() const {
  std::vector<Complex> result;
  for (std::size_t k = settled_; k < size(); ++k) result.push_back(op_.thetaOf(values_[k]));
  return result;
}

void LockedBasis::release(Solution& solution) {
  const Space& space = op_.space;
  if (!schur_) {
    reorder(orderBy(0, size(), [&](std::size_t k) { return values_[k].real(); }));
    solution.vectors = std::move(vectors_);
  } else {
    for (auto& factors : schur_->leadingEigenvectors(size())) {
      Vector x = space.combination(factors, vectors_);
      if (!space.isComplex) {
        for (Complex& z : factors) z = z.imag();
        x = space.joined(x.data(), space.combination(factors, vectors_).data());
      }
      solution.vectors.push_back(std::move(x));
    }
    solution.schurVectors = std::move(vectors_);
  }
  solution.values = std::move(values_);
}

}  // namespace fockspace::arpack
