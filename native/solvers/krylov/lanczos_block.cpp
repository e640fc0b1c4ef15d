#include "solvers/krylov/lanczos_block.hpp"

#include <cmath>

#include "solvers/krylov/state_vector.hpp"

namespace fockspace {
namespace {

constexpr std::size_t statesPerTask = 2048;

}  // namespace

LanczosBlock::LanczosBlock(const KernelProblem& problem, std::size_t bras, const Context& context)
    : context_(context),
      hamiltonian_(problem, context),
      routines_(simd::matrixRoutines()),
      parts_(problem.isComplex ? 2 : 1),
      current_(hamiltonian_.rows()),
      previous_(hamiltonian_.rows()),
      image_(hamiltonian_.rows()),
      bras_(bras) {}

double LanczosBlock::bytes(double dim, double rowLength, bool isComplex, std::size_t bras) {
  return BlockOperator::bytes(dim, rowLength, isComplex) + (3 + bras) * lanes * vectorBytes(dim, isComplex);
}

void LanczosBlock::fill(Buffer<double>& block, std::size_t lane, const double* vector) const {
  if (!block.data()) block = Buffer<double>(hamiltonian_.rows());
  context_.parallelRanges(hamiltonian_.dim() * parts_, statesPerTask,
                          [&](std::size_t begin, std::size_t end) {
                            for (std::size_t i = begin; i < end; ++i) block[i * lanes + lane] = vector[i];
                          });
}

void LanczosBlock::begin(std::size_t lane, const double* start, VectorOps::Vectors bras) {
  fill(current_, lane, start);
  for (std::size_t b = 0; b < bras.size(); ++b) fill(bras_[b], lane, bras[b]);
  runs_[lane] = {1, 0, {}, std::vector<Complex>(bras.size())};
}

// body(position in a block, states, sums), added in an order that does not depend on the threads.
template <typename Body>
LanczosBlock::Sums LanczosBlock::sumOverStates(Body body) const {
  std::vector<Sums> shares((hamiltonian_.dim() + statesPerTask - 1) / statesPerTask);
  context_.parallelRanges(hamiltonian_.dim(), statesPerTask, [&](std::size_t begin, std::size_t end) {
    body(begin * parts_ * lanes, end - begin, shares[begin / statesPerTask].data());
  });
  Sums total{};
  for (const Sums& share : shares) std::ranges::transform(total, share, total.begin(), std::plus());
  return total;
}

void LanczosBlock::takeOverlaps() {
  for (std::size_t b = 0; b < bras_.size(); ++b) {
    const auto hasBra = [&](const Run& run) { return b < run.overlaps.size(); };
    if (std::ranges::none_of(runs_, hasBra)) return;
    const Sums sums = sumOverStates([&](std::size_t at, std::size_t states, double* share) {
      routines_.overlapsOfLanes[parts_ - 1](&bras_[b][at], &current_[at], states, share);
    });
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      Run& run = runs_[lane];
      if (hasBra(run)) run.overlaps[b] = Complex(sums[lane], sums[lanes + lane]) / run.norm;
    }
  }
}

void LanczosBlock::step() {
  takeOverlaps();
  hamiltonian_.apply(current_.data(), image_.data(), {}, context_);
  const Sums products = sumOverStates([&](std::size_t at, std::size_t states, double* share) {
    routines_.overlapsOfLanes[0](&current_[at], &image_[at], states * parts_, share);
  });
  simd::LaneFactors factors{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    Run& run = runs_[lane];
    if (run.norm == 0) continue;
    const double alpha = run.matrix.alpha.emplace_back(products[lane] / run.norm / run.norm);
    factors.ofImage[lane] = 1 / run.norm;
    factors.ofCurrent[lane] = -alpha / run.norm;
    factors.ofPrevious[lane] = run.previousNorm > 0 ? -run.norm / run.previousNorm : 0;
  }
  const Sums squares = sumOverStates([&](std::size_t at, std::size_t states, double* share) {
    routines_.recurInLanes(factors, &image_[at], &current_[at], &previous_[at], states * parts_, share);
  });
  std::swap(current_, previous_);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    Run& run = runs_[lane];
    if (run.norm == 0) continue;
    run.previousNorm = std::exchange(run.norm, run.matrix.beta.emplace_back(std::sqrt(squares[lane])));
    if (!std::isfinite(run.norm + run.matrix.alpha.back()))
      throw Error("NOT_FINITE", "Applying the Hamiltonian overflowed. Rescale it.");
  }
}

}  // namespace fockspace
