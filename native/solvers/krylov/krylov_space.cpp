#include "solvers/krylov/krylov_space.hpp"

namespace fockspace {
namespace {

constexpr double mostKeptBytes = 0x1p30;

// Fewer steps would not give the second moment of H.
constexpr std::size_t fewestSteps = 3;

// A test of convergence costs about as much as a step on this many elements, for each element of T.
constexpr std::size_t testCost = 400;

// A last term of a sum is left out if its square is below this part of the largest.
constexpr double negligibleSquare = 1e-30;

}  // namespace

KrylovSpace::KrylovSpace(const LinearMap& map, const VectorOps& ops, const char* stage, std::size_t growth)
    : map_(map), ops_(ops), stage_(stage), growth_(growth) {
  for (Buffer<double>& vector : ring_) vector = ops.zeros();
}

// A stored matrix may take four fifths of what is spare.
std::size_t KrylovSpace::affordableVectors() const {
  const double bytes = vectorBytes(ops_.size(), map_.isComplex());
  const double spare = ops_.context().memory().spare((capacity_ + growth_) * bytes);
  return std::min(mostKeptBytes, spare / 5) / bytes;
}

double* KrylovSpace::placeFor(std::size_t j) {
  if (j > capacity_) return ring_[j % workVectors].data();
  if (j > storage_.size()) {
    storage_.emplace_back(ops_.context().memory().reserveSpare(vectorBytes(ops_.size(), map_.isComplex()), 1),
                          ops_.zeros());
  }
  return storage_[j - 1].second.data();
}

std::pair<double, double> KrylovSpace::step(std::size_t j, std::vector<Combination> sums) {
  double* next = placeFor(j + 1);
  vectors_[j + 1] = next;
  const double norm = normOf(j);
  const double alpha = map_.apply(vectors_[j], next, {1 / norm, 0, 0}, ops_.context()) / norm;
  const double* earlier[] = {vectors_[j], j > 0 ? vectors_[j - 1] : nullptr};
  const Complex factors[] = {-alpha / norm, j > 0 ? -norm / normOf(j - 1) : 0};
  sums.insert(sums.begin(), {{earlier, j > 0 ? 2u : 1u}, factors, 1, next});
  const double beta = std::sqrt(addCombinations(sums, ops_, map_.isComplex()));
  if (!std::isfinite(alpha + beta))
    throw Error("NOT_FINITE", "Applying the Hamiltonian overflowed. Rescale it.");
  ops_.context().report({stage_, ++applications_});
  return {alpha, beta};
}

KrylovExponential KrylovSpace::grow(const double* start, const Goal& goal) {
  // Only a run that outgrew the storage asks for more. A single kept vector would be of no use.
  if (growth_ > 0 && matrix_.size() >= capacity_) {
    const std::size_t wanted = std::min(capacity_ + growth_, affordableVectors());
    if (wanted > std::max<std::size_t>(capacity_, 1)) capacity_ = wanted;
  }
  vectors_ = {start};
  matrix_ = {};
  for (std::size_t size = 1, nextTest = fewestSteps;; ++size) {
    vectors_.emplace_back();
    const auto [alpha, beta] = step(size - 1);
    matrix_.alpha.push_back(alpha);
    matrix_.beta.push_back(beta);
    const bool isLast = size >= goal.mostSteps || isExhausted(matrix_);
    if (size < nextTest && !isLast) continue;
    nextTest = size + std::clamp<std::size_t>(testCost * size * size / ops_.size(), 1, 1 + size / 4);
    KrylovExponential exponential(matrix_, ops_.context());
    if (isLast || exponential.isAccurate(goal.exponent, goal.tolerance, goal.rounding)) return exponential;
  }
}

void KrylovSpace::combine(std::vector<Sum> sums) {
  std::size_t longest = 0;
  for (auto& [coefficients, sum] : sums) {
    double largest = 0;
    for (const Complex coefficient : coefficients) largest = std::max(largest, std::norm(coefficient));
    while (coefficients.size() > 1 && std::norm(coefficients.back()) < negligibleSquare * largest)
      coefficients.pop_back();
    for (std::size_t j = 0; j < coefficients.size(); ++j) coefficients[j] /= normOf(j);
    longest = std::max(longest, coefficients.size());
  }
  const double* start = vectors_[0];
  if (capacity_ == 0) {
    ops_.combine(1, start, 0, ring_[0].data());
    vectors_[0] = ring_[0].data();
  }
  // First all that are kept, then as many at a time as the ring holds.
  for (std::size_t begin = 0, end = 0; begin < longest; begin = end) {
    end = std::min(longest, begin == 0 ? capacity_ + 1 : begin + workVectors);
    std::vector<Combination> parts;
    for (const auto& [coefficients, sum] : sums) {
      if (begin >= coefficients.size()) continue;
      const std::size_t count = std::min(end, coefficients.size()) - begin;
      parts.push_back({{&vectors_[begin], count}, &coefficients[begin], begin > 0 ? 1.0 : 0.0, sum});
    }
    if (begin == 0) {
      addCombinations(parts, ops_, map_.isComplex());
      continue;
    }
    for (std::size_t j = begin; j + 1 < end; ++j) step(j - 1);
    step(end - 2, std::move(parts));
  }
  vectors_[0] = start;
}

}  // namespace fockspace
