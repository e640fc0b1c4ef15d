#include "basis/term_comparison.hpp"

#include <algorithm>
#include <map>

#include "basis/move.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

// Couplings that were computed, say by a change of orbitals, carry rounding errors of the largest coupling.
constexpr double noiseOfLargestCoupling = 1e-13;
constexpr double noiseOfOwnTerms = 1e-12;

// Σ_n w(n) values[n], with random weights of sum 1 for each mode. Replacing each factor by it evaluates an
// amplitude at a random point, so the result is 0 only if the amplitude is 0 on every state.
std::pair<Complex, double> randomAverage(const LocalAction& action) {
  Complex sum = 0, weights = 0;
  double magnitude = 0;
  for (std::size_t n = 0; n < action.values.size(); ++n) {
    const Complex weight(1 + randomAt(action.mode, 2 * n) / 2, randomAt(action.mode, 2 * n + 1));
    sum += weight * action.values[n];
    magnitude += std::abs(weight * action.values[n]);
    weights += weight;
  }
  return {sum / weights, magnitude / std::abs(weights)};
}

// Spins above 1/2 and local matrices obey identities that the terms do not show.
bool cancelAsFunctions(const Terms& terms) {
  Complex sum = 0;
  double summed = 0;
  for (const Term& term : terms) {
    Complex value = term.coefficient;
    double magnitude = std::abs(value);
    for (const Factor& factor : term.factors) {
      const auto [average, size] = randomAverage(*factor);
      value *= average;
      magnitude *= size;
    }
    sum += value;
    summed += magnitude;
  }
  return std::abs(sum) <= noiseOfOwnTerms * summed;
}

}  // namespace

std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor) {
  struct Tally {
    const Term* term = nullptr;
    Complex sum = 0;
    double summed = 0;
  };
  std::map<std::vector<std::uint64_t>, Tally> tallies;
  double largestCoupling = 0;
  for (const auto& [terms, weight] : {std::pair(&a, Complex(1)), std::pair(&b, -factor)}) {
    for (const Term& term : *terms) {
      Tally& tally = tallies[term.digests()];
      if (!tally.term) tally.term = &term;
      tally.sum += weight * term.coefficient;
      tally.summed += std::abs(term.coefficient);
      if (!term.factors.empty()) largestCoupling = std::max(largestCoupling, std::abs(term.coefficient));
    }
  }

  std::map<Shifts, Terms> leftOver;
  for (const auto& [digests, tally] : tallies) {
    if (std::abs(tally.sum) <= noiseOfOwnTerms * tally.summed) continue;
    leftOver[shiftsOf(*tally.term)].push_back({tally.sum, tally.term->factors, tally.term->origin});
  }
  for (const auto& [shifts, terms] : leftOver) {
    const Term& worst =
        *std::ranges::max_element(terms, {}, [](const Term& t) { return std::abs(t.coefficient); });
    if (std::abs(worst.coefficient) <= noiseOfLargestCoupling * largestCoupling) continue;
    if (!cancelAsFunctions(terms)) return worst.origin;
  }
  return std::nullopt;
}

}  // namespace fockspace
