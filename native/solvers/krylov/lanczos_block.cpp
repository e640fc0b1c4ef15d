#include "solvers/krylov/lanczos_block.hpp"

#include <cmath>

#include "solvers/krylov/state_vector.hpp"

namespace fockspace {
namespace {

constexpr std::size_t statesPerTask = 2048;

}  // namespace

LanczosBlock::LanczosBlock(const KernelProblem& problem, const Context& context)
    : context_(context),
      hamiltonian_(problem, context),
      routines_(simd::matrixRoutines()),
      parts_(problem.isComplex ? 2 : 1),
      current_(hamiltonian_.rows()),
      previous_(hamiltonian_.rows()),
      image_(hamiltonian_.rows()) {}

double LanczosBlock::bytes(double dim, double rowLength, bool isComplex) {
  return BlockOperator::bytes(dim, rowLength, isComplex) + 3 * lanes * vectorBytes(dim, isComplex);
}

void LanczosBlock::begin(std::size_t lane, const double* start, std::vector<const double*> bras) {
  context_.parallelRanges(hamiltonian_.dim() * parts_, statesPerTask,
                          [&](std::size_t begin, std::size_t end) {
                            for (std::size_t i = begin; i < end; ++i) current_[i * lanes + lane] = start[i];
                          });
  runs_[lane] = {1, 0, {}, std::move(bras), {}};
}

// body(begin, end, sums) gives `count` sums over some states. They are added in an order that does not depend
// on the threads.
template <typename Body>
std::vector<double> LanczosBlock::sumOverStates(std::size_t count, Body body) const {
  std::vector<double> shares((hamiltonian_.dim() + statesPerTask - 1) / statesPerTask * count), total(count);
  context_.parallelRanges(hamiltonian_.dim(), statesPerTask, [&](std::size_t begin, std::size_t end) {
    body(begin, end, &shares[begin / statesPerTask * count]);
  });
  for (std::size_t at = 0; at < shares.size(); at += count) {
    for (std::size_t k = 0; k < count; ++k) total[k] += shares[at + k];
  }
  return total;
}

void LanczosBlock::takeOverlaps() {
  std::vector<const double*> bras;
  for (const Run& run : runs_) bras.insert(bras.end(), run.bras.begin(), run.bras.end());
  if (bras.empty()) return;
  std::ranges::sort(bras);
  bras.erase(std::unique(bras.begin(), bras.end()), bras.end());
  while (bras.size() % simd::brasPerSweep != 0) bras.push_back(bras.back());
  const auto sums = sumOverStates(2 * lanes * bras.size(), [&](std::size_t begin, std::size_t end,
                                                               double* share) {
    for (std::size_t b = 0; b < bras.size(); b += simd::brasPerSweep)
      routines_.overlapsWithLanes[parts_ - 1](&bras[b], current_.data(), begin, end, share + 2 * lanes * b);
  });
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    Run& run = runs_[lane];
    run.overlaps.clear();
    for (const double* bra : run.bras) {
      const std::size_t at = 2 * lanes * (std::ranges::lower_bound(bras, bra) - bras.begin()) + lane;
      run.overlaps.push_back(Complex(sums[at], sums[at + lanes]) / run.norm);
    }
  }
}

void LanczosBlock::step() {
  takeOverlaps();
  hamiltonian_.apply(current_.data(), image_.data(), {}, context_);
  const auto products = sumOverStates(lanes, [&](std::size_t begin, std::size_t end, double* share) {
    const std::size_t at = begin * parts_ * lanes;
    routines_.dotsOfLanes(&current_[at], &image_[at], (end - begin) * parts_, share);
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
  const auto squares = sumOverStates(lanes, [&](std::size_t begin, std::size_t end, double* share) {
    const std::size_t at = begin * parts_ * lanes;
    routines_.recurInLanes(factors, &image_[at], &current_[at], &previous_[at], (end - begin) * parts_,
                           share);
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
