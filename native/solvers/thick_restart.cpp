#include "solvers/thick_restart.hpp"

#include <cmath>

#include "linalg/dense_eigen.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

// A beta below this share of the norm is rounding: the basis spans an invariant subspace.
constexpr double breakdownBelow = 1e-15;

}  // namespace

ThickRestart::ThickRestart(const LinearMap& map, std::vector<const double*> locked, std::size_t capacity,
                           std::uint64_t seed, const VectorOps& ops, VectorOps::Vector start)
    : map_(map),
      ops_(ops),
      locked_(std::move(locked)),
      capacity_(capacity),
      seed_(seed),
      projected_((capacity + 1) * capacity) {
  const bool hasStart = start.data() != nullptr;
  basis_.push_back(hasStart ? std::move(start) : ops.zeros());
  if (!hasStart) randomizeNewest();
}

double ThickRestart::orthogonalizeNewest() {
  std::vector<const double*> earlier = locked_;
  for (std::size_t j = 0; j < size_; ++j) earlier.push_back(basis_[j].data());
  return std::sqrt(ops_.orthogonalize(earlier, basis_[size_].data()));
}

void ThickRestart::randomizeNewest() {
  seed_ = scramble(seed_ + 1);
  ops_.randomize(basis_[size_].data(), seed_);
  orthogonalizeNewest();
  ops_.normalize(basis_[size_].data());
}

void ThickRestart::step() {
  const std::size_t j = size_++;
  if (basis_.size() == size_) basis_.push_back(ops_.zeros());
  const double* v = basis_[j].data();
  double* next = basis_[size_].data();
  const double alpha = map_.apply(v, next, {}, ops_.context());
  projected(j, j) = alpha;
  if (!std::isfinite(alpha)) throw Error("NOT_FINITE", "Applying the Hamiltonian overflowed. Rescale it.");
  // The known components go first, so that one pass of orthogonalization is enough.
  ops_.combine(-alpha, v, 1, next);
  const std::size_t firstCoupled = j == kept_ ? 0 : j - 1;
  for (std::size_t i = firstCoupled; i < j; ++i) ops_.combine(-projected(j, i), basis_[i].data(), 1, next);
  const double beta = orthogonalizeNewest();
  norm_ = std::max({norm_, std::abs(alpha), beta});
  const bool spansEverything = locked_.size() + size_ == ops_.dimension();
  if (spansEverything) return;
  if (beta > breakdownBelow * norm_) {
    ops_.combine(1 / beta, next, 0, next);
    projected(size_, j) = beta;
  } else {
    randomizeNewest();
  }
}

std::vector<ThickRestart::Ritz> ThickRestart::ritzValues() {
  rotation_.resize(size_ * size_);
  for (std::size_t j = 0; j < size_; ++j) std::copy_n(&projected(0, j), size_, &rotation_[j * size_]);
  values_ = hermitianEigen(rotation_.data(), size_, false, true, ops_.context());
  ops_.agreeOn(values_);
  ops_.agreeOn(rotation_);
  std::vector<Ritz> ritz;
  for (std::size_t k = 0; k < size_; ++k) {
    ritz.push_back({values_[k], std::abs(projected(size_, size_ - 1) * lastComponent(k))});
  }
  return ritz;
}

// Puts the `count` lowest Ritz vectors at the front of the basis.
void ThickRestart::rotate(std::size_t count) {
  std::vector<double*> vectors;
  for (std::size_t j = 0; j < size_; ++j) vectors.push_back(basis_[j].data());
  ops_.mix(vectors, rotation_.data(), count);
}

void ThickRestart::restart(std::size_t count, std::size_t capacity) {
  rotate(count);
  std::swap(basis_[count], basis_[size_]);
  const double beta = projected(size_, size_ - 1);
  capacity_ = capacity;
  projected_.assign((capacity + 1) * capacity, 0);
  for (std::size_t k = 0; k < count; ++k) {
    projected(k, k) = values_[k];
    projected(count, k) = beta * lastComponent(k);
  }
  size_ = count;
  kept_ = count;
}

std::vector<VectorOps::Vector> ThickRestart::takeLowestVectors(std::size_t count) && {
  rotate(count);
  basis_.resize(count);
  return std::move(basis_);
}

}  // namespace fockspace
