#include "solvers/davidson/shifted_hamiltonian.hpp"

#include <set>

namespace fockspace {
namespace {

constexpr std::size_t grain = 65536;
constexpr double roundingOfFloats = 1e-7;

}  // namespace

ShiftedHamiltonian::ShiftedHamiltonian(const TwoBodyKernel& kernel, const Request& request,
                                       const VectorOps& ops)
    : kernel_(kernel), request_(request), ops_(ops), diagonal_(ops.numbers()) {
  const Context& context = ops.context();
  kernel.writeDiagonal(diagonal_.data(), context);
  const std::size_t tasks = (diagonal_.size() + grain - 1) / grain;
  const auto rangeOf = [&](std::size_t task) {
    return std::span(diagonal_.data() + task * grain, std::min(grain, diagonal_.size() - task * grain));
  };
  std::vector<float> lows(tasks), highs(tasks);
  const double sum = context.parallelSum(tasks, [&](std::size_t task, int) {
    float low = INFINITY, high = -INFINITY;
    double part = 0;
    for (const float element : rangeOf(task)) {
      low = std::min(low, element);
      high = std::max(high, element);
      part += element;
    }
    lows[task] = low;
    highs[task] = high;
    return part;
  });
  const float lowest = std::ranges::min(lows), highest = std::ranges::max(highs);
  context.parallelFor(tasks, [&](std::size_t task, int) {
    for (float& element : rangeOf(task)) element -= lowest;
  });
  origin_ = kernel.constant() + lowest;
  mean_ = sum / diagonal_.size() - lowest;
  highest_ = highest - lowest;
  floatNoise_ = roundingOfFloats * std::max({std::abs(lowest), std::abs(highest), highest - lowest});
}

std::vector<std::size_t> ShiftedHamiltonian::lowestStates(std::size_t count) const {
  const std::size_t parts = kernel_.doublesPerElement();
  std::set<std::pair<float, std::size_t>> lowest;
  float bound = INFINITY;
  for (std::size_t state = 0; state < ops_.size(); ++state) {
    if (state % grain == 0) ops_.context().checkpoint();
    if (diagonal_[state * parts] >= bound) continue;
    lowest.emplace(diagonal_[state * parts], state);
    if (lowest.size() > count) lowest.erase(std::prev(lowest.end()));
    if (lowest.size() == count) bound = lowest.rbegin()->first;
  }
  std::vector<std::size_t> states;
  for (const auto& [element, state] : lowest) states.push_back(state);
  return states;
}

void ShiftedHamiltonian::exploitSymmetryOf(std::size_t startState) {
  if (!kernel_.mirrored() || !kernel_.mirrored()->isOwnImage(startState)) return;
  mirrored_ = kernel_.mirrored();
  mirrored_->mirror(diagonal_.data(), ops_.context());  // so that not even rounding breaks the symmetry
}

void ShiftedHamiltonian::apply(const float* x, float* y) {
  count();
  if (mirrored_) return mirrored_->applyMirrored(x, y, -origin_, ops_.context());
  kernel_.applyToFloats(x, y, {1, -origin_, 0}, ops_.context());
}

double ShiftedHamiltonian::applyShifted(const float* x, float* y, double energy, double scale) {
  count();
  return kernel_.applyToFloats(x, y, {scale, -scale * (origin_ + energy), 0}, ops_.context());
}

void ShiftedHamiltonian::apply(const double* x, double* y) {
  count();
  if (mirrored_) return mirrored_->applyMirrored(x, y, -origin_, ops_.context());
  kernel_.apply(x, y, {1, -origin_, 0}, ops_.context());
}

void ShiftedHamiltonian::count() {
  if (++applications_ <= request_.maxIterations) return;
  throw Error("NOT_CONVERGED", "The search did not converge within " +
                                   std::to_string(request_.maxIterations) +
                                   " iterations. Raise maxIterations or tolerance.");
}

}  // namespace fockspace
