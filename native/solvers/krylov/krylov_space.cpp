#include "solvers/krylov/krylov_space.hpp"

namespace fockspace {
namespace {

constexpr double mostKeptBytes = 0x1p31;

// Asking the system for the spare memory costs more than a run on vectors this small.
constexpr double smallVectorBytes = 2e4;

// Fewer steps would not give the second moment of H.
constexpr std::size_t fewestSteps = 3;

}  // namespace

KrylovSpace::KrylovSpace(const LinearMap& map, const VectorOps& ops, const char* stage, bool keepsVectors)
    : ops_(ops),
      isComplex_(map.isComplex()),
      keepsVectors_(keepsVectors),
      stage_(stage),
      lanczos_(map, ops) {}

void KrylovSpace::restart() {
  lanczos_.restart([&](double* v) { ops_.combine(1, start_, 0, v); });
}

void KrylovSpace::step() {
  lanczos_.step();
  // A stored matrix has taken its share after the first application.
  if (++applications_ == 1 && keepsVectors_) {
    const Context& context = ops_.context();
    const double bytes = vectorBytes(ops_.size(), isComplex_);
    const double spare = bytes < smallVectorBytes ? context.unreservedMemory() : context.spareMemory();
    capacity_ = std::min(mostKeptBytes, spare / 5) / bytes;
  }
  ops_.context().report({stage_, applications_});
}

void KrylovSpace::keepLast() {
  if (kept_.size() == storage_.size())
    storage_.emplace_back(Reservation(ops_.context(), vectorBytes(ops_.size(), isComplex_)), ops_.zeros());
  double* copy = storage_[kept_.size()].second.data();
  ops_.combine(1, lanczos_.last(), 0, copy);
  kept_.push_back(copy);
}

KrylovExponential KrylovSpace::grow(const double* start, const Goal& goal) {
  start_ = start;
  restart();
  kept_.clear();
  norms_.clear();
  const Tridiagonal& matrix = lanczos_.matrix();
  for (std::size_t size = 1, nextTest = fewestSteps;; ++size) {
    step();
    norms_.push_back(lanczos_.lastNorm());
    // An oscillation takes about one step for each radian.
    const double expected =
        std::min<double>(goal.mostSteps, 2 * std::abs(goal.exponent.imag()) * matrix.beta.back());
    if (kept_.size() + 1 == size && std::max<double>(size, expected) <= capacity_) keepLast();
    const bool isLast = size >= goal.mostSteps || isExhausted(matrix);
    if (size < nextTest && !isLast) continue;
    // A test costs about as much as a step on 20 elements for each element of T.
    nextTest = size + std::clamp<std::size_t>(100 * size * size / ops_.size(), 1, 1 + size / 4);
    KrylovExponential exponential(matrix, ops_.context());
    if (isLast || exponential.isAccurate(goal.exponent, goal.tolerance, goal.rounding)) return exponential;
  }
}

void KrylovSpace::combine(std::vector<Sum> sums) {
  std::size_t longest = 0;
  for (auto& [coefficients, sum] : sums) {
    double largest = 0;
    for (const Complex coefficient : coefficients) largest = std::max(largest, std::norm(coefficient));
    while (coefficients.size() > 1 && std::norm(coefficients.back()) < 1e-30 * largest)
      coefficients.pop_back();
    for (std::size_t j = 0; j < coefficients.size(); ++j) coefficients[j] /= norms_[j];
    longest = std::max(longest, coefficients.size());
  }
  if (longest <= kept_.size()) {
    for (const auto& [coefficients, sum] : sums)
      addCombination({kept_.data(), coefficients.size()}, coefficients.data(), 0, sum, ops_, isComplex_);
    return;
  }
  restart();
  for (std::size_t j = 0; j < longest; ++j) {
    step();
    const double* vector = lanczos_.last();
    for (const auto& [coefficients, sum] : sums) {
      if (j < coefficients.size())
        addCombination({&vector, 1}, &coefficients[j], j > 0, sum, ops_, isComplex_);
    }
  }
}

}  // namespace fockspace
