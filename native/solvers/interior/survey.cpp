#include "solvers/interior/survey.hpp"

#include <numbers>

#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

// After m steps, an end of the spectrum lies further out than (15 / m)² of the width with a probability of
// about √n exp(-30) (Kuczyński and Woźniakowski, SIAM J. Matrix Anal. Appl. 13, 1094).
constexpr double marginSteps = 15;
constexpr std::size_t leastSteps = 150;

// The states that one Ritz value stands for, taken as evenly spread.
struct Cell {
  double from, to, states;
};

// Sturm's count of the eigenvalues below an energy.
std::size_t countBelow(const Tridiagonal& matrix, double energy) {
  std::size_t count = 0;
  double pivot = 1;
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    pivot = matrix.alpha[j] - energy - (j > 0 ? matrix.beta[j - 1] * matrix.beta[j - 1] / pivot : 0);
    count += pivot < 0;
  }
  return count;
}

// The density of states on both sides of a centre, as far as a number of Ritz values go.
class Density {
 public:
  Density(const Lanczos& lanczos, double centre, double reach, std::size_t eachSide, double dim)
      : known_(reach) {
    const std::size_t middle = countBelow(lanczos.matrix(), centre),
                      first = middle - std::min(middle, eachSide);
    const auto pairs = lanczos.ritzPairs(first, middle + eachSide - first);
    if (first > 0) known_ = std::min(known_, centre - pairs.front().value);
    if (first + pairs.size() < lanczos.matrix().size())
      known_ = std::min(known_, pairs.back().value - centre);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const double at = pairs[k].value - centre, states = pairs[k].weight * dim;
      const double below = k > 0 ? (pairs[k].value - pairs[k - 1].value) / 2 : reach;
      const double above = k + 1 < pairs.size() ? (pairs[k + 1].value - pairs[k].value) / 2 : reach;
      if (below < 1e-9 * reach) {
        cells_.back().states += states;  // rounding repeats a converged value
      } else {
        cells_.push_back(
            {at - std::min(below, pairs[k].residual), at + std::min(above, pairs[k].residual), states});
      }
    }
  }

  // The distance up to which the cells are complete.
  double known() const { return known_; }

  // The distance within which so many states lie, or known(). A cell counts as no more than `most`.
  double distanceFor(double states, double most) const {
    double low = 0, high = known_;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = (low + high) / 2;
      (statesWithin(middle, most) < states ? low : high) = middle;
    }
    return high;
  }

 private:
  double statesWithin(double distance, double most) const {
    double sum = 0;
    for (const auto& [from, to, states] : cells_) {
      const double inside = std::min(to, distance) - std::max(from, -distance);
      if (inside >= 0) sum += std::min(states, most) * (to > from ? inside / (to - from) : 1);
    }
    return sum;
  }

  double known_;
  std::vector<Cell> cells_;
};

struct Estimate {
  double centre, reach, wanted, radius;
};

Estimate estimate(const Lanczos& lanczos, double energy, WindowSize size, double dim) {
  const std::size_t steps = lanczos.matrix().size();
  const double lowest = lanczos.ritzPairs(0, 1)[0].value, highest = lanczos.ritzPairs(steps - 1, 1)[0].value;
  const double margin = (highest - lowest) * std::pow(marginSteps / std::max(steps, leastSteps), 2) +
                        1e-11 * std::max(-lowest, highest);
  const double centre = std::clamp(energy, lowest - margin, highest + margin);
  const double farthest = std::max(centre - lowest, highest - centre) + margin;
  const double reach = farthest > 0 ? farthest : 1;
  for (std::size_t eachSide = 3;; eachSide *= 2) {
    const Density density(lanczos, centre, reach, eachSide, dim);
    // A level of many copies must not shrink the window around itself: it has to stand out from the next
    // ones.
    const double radius = density.distanceFor(size.held, 0.4 * size.held);
    if (radius < density.known() || eachSide >= steps)
      return {centre, reach, density.distanceFor(size.wanted, INFINITY), radius};
  }
}

}  // namespace

Window surveyWindow(const BlockOperator& hamiltonian, double energy, WindowSize size, std::uint64_t seed,
                    const std::function<void()>& afterPass, const Context& context) {
  const VectorOps ops(hamiltonian.rows(), false, context);
  Lanczos lanczos(hamiltonian, ops);
  lanczos.restart([&](double* block) { ops.randomize(block, seed); });
  const Tridiagonal& matrix = lanczos.matrix();
  // Five times what the middle of a Gaussian spectrum takes.
  const double mostSteps = leastSteps + 100 * hamiltonian.dim() / size.held;
  double norm = 0;
  for (double steps = leastSteps;; steps *= 1.4) {
    bool isExhausted = false;
    while (matrix.size() < steps && !isExhausted) {
      lanczos.step();
      afterPass();
      norm = std::max({norm, std::abs(matrix.alpha.back()), matrix.beta.back()});
      isExhausted = matrix.beta.back() <= 1e-13 * norm;
    }
    const auto [centre, reach, wanted, radius] = estimate(lanczos, energy, size, hamiltonian.dim());
    // Ritz values lie at most π reach / m apart, and the window must hold a few of them.
    const double resolved = std::min(1.0, 1.5 * std::numbers::pi / matrix.size()) * reach;
    if (radius >= resolved || isExhausted || steps >= mostSteps)
      return {centre, wanted, std::max({radius, 1.2 * wanted, resolved}), reach};
  }
}

}  // namespace fockspace
