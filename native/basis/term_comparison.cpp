#include "basis/term_comparison.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "basis/move.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

// Couplings that were computed, say by a change of orbitals, carry rounding errors of the largest coupling.
constexpr double noiseOfLargestCoupling = 1e-13;
constexpr double noiseOfOwnTerms = 1e-12;

// Random weights w(n) of sum 1 for the occupations of each mode. Replacing each factor by Σ_n w(n) values[n]
// evaluates an amplitude at a random point, so the result is 0 only if the amplitude is 0 on every state.
class RandomPoint {
 public:
  RandomPoint() = default;

  // Among the points whose mean occupations have these charges. The states with those charges are among them.
  RandomPoint(const Space& space, const std::vector<Charge>& charges) : meanShifts_(space.size()) {
    std::vector<Complex> means;
    for (int mode = 0; mode < space.size(); ++mode) {
      std::vector<Complex> occupations;
      while (occupations.size() < space.modes[mode].dim) occupations.push_back(occupations.size());
      means.push_back(average(mode, occupations).first);
    }
    // Gram-Schmidt, so that meeting one condition leaves the others met.
    std::vector<std::vector<double>> directions;
    for (const Charge& charge : charges) {
      if (charge.modulus != 0) continue;
      std::vector<double> direction(charge.weights.begin(), charge.weights.end());
      Complex missing = charge.value;
      for (int mode = 0; mode < space.size(); ++mode) {
        missing -= direction[mode] * (means[mode] + meanShifts_[mode]);
        if (space.modes[mode].dim < 2) direction[mode] = 0;
      }
      const double whole = dot(direction, direction);
      for (const auto& earlier : directions) {
        const double overlap = dot(earlier, direction) / dot(earlier, earlier);
        for (int mode = 0; mode < space.size(); ++mode) direction[mode] -= overlap * earlier[mode];
      }
      const double left = dot(direction, direction);
      if (left <= 1e-6 * whole) continue;
      for (int mode = 0; mode < space.size(); ++mode) meanShifts_[mode] += missing * direction[mode] / left;
      directions.push_back(std::move(direction));
    }
  }

  // With the sum of the magnitudes.
  std::pair<Complex, double> average(int mode, const std::vector<Complex>& values) const {
    Complex sum = 0, weights = 0;
    double magnitude = 0;
    for (std::size_t n = 0; n < values.size(); ++n) {
      const Complex weight(1 + randomAt(mode, 2 * n) / 2, randomAt(mode, 2 * n + 1));
      sum += weight * values[n];
      magnitude += std::abs(weight * values[n]);
      weights += weight;
    }
    const Complex shifted =
        meanShifts_.empty() || values.size() < 2 ? 0 : meanShifts_[mode] * (values[1] - values[0]);
    return {sum / weights + shifted, magnitude / std::abs(weights) + std::abs(shifted)};
  }

 private:
  static double dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  std::vector<Complex> meanShifts_;  // weight that moves from the occupation 0 to 1
};

// Spins above 1/2 and local matrices obey identities that the terms do not show.
bool cancelAsFunctions(const Terms& terms, const RandomPoint& point) {
  Complex sum = 0;
  double summed = 0;
  for (const Term& term : terms) {
    Complex value = term.coefficient;
    double magnitude = std::abs(value);
    for (const Factor& factor : term.factors) {
      const auto [average, size] = point.average(factor->mode, factor->values);
      value *= average;
      magnitude *= size;
    }
    sum += value;
    summed += magnitude;
  }
  return std::abs(sum) <= noiseOfOwnTerms * summed;
}

std::optional<std::uint32_t> findDifferenceAt(const RandomPoint& point, const Terms& a, const Terms& b,
                                              Complex factor) {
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
    if (!cancelAsFunctions(terms, point)) return worst.origin;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor) {
  return findDifferenceAt({}, a, b, factor);
}

std::optional<std::uint32_t> findDifference(const Terms& a, const Terms& b, Complex factor,
                                            const Space& space, const std::vector<Charge>& charges) {
  return findDifference(a, b, factor) ? findDifferenceAt({space, charges}, a, b, factor) : std::nullopt;
}

}  // namespace fockspace
