#include "kernels/two_body/column_parity.hpp"

#include <unordered_map>

namespace fockspace {
namespace {

constexpr double negligibleShare = 1e-9;

// Point groups have three independent parities at most. Of more, the sums of this many are tried.
constexpr std::size_t mostGenerators = 8;

}  // namespace

// The sets of odd modes form a vector space over the bits. Each term that shares its pq with an earlier one
// is a linear condition, which takes one generator away.
ColumnParity::ColumnParity(const TwoBodyTerms& operation, State columnBits) {
  State modes = 0;
  for (const TwoBodyTerm& term : operation.terms) {
    if (!crosses(term, columnBits)) continue;
    modes |= (term.created | term.annihilated) & columnBits;
    negligible = std::max(negligible, negligibleShare * roughMagnitude(term.value));
  }
  std::vector<State> generators;
  for (State bits = modes; bits; bits &= bits - 1) generators.push_back(lowestBit(bits));
  std::unordered_map<State, State> firstByPq;
  for (const TwoBodyTerm& term : operation.terms) {
    if (!crosses(term, columnBits) || roughMagnitude(term.value) <= negligible) continue;
    const State moved = term.created ^ term.annihilated;
    const State condition =
        (moved ^ firstByPq.try_emplace(moved & ~columnBits, moved).first->second) & columnBits;
    const auto breaks = [=](State odd) { return paritySign(odd & condition) < 0; };
    const auto first = std::ranges::find_if(generators, breaks);
    if (first == generators.end()) continue;
    const State pivot = *first;
    generators.erase(first);
    for (State& generator : generators) generator ^= breaks(generator) ? pivot : 0;
  }

  const auto imbalance = [&](State odd) { return std::abs(2 * countBits(odd) - countBits(modes)); };
  for (State choice = 1; choice >> std::min(generators.size(), mostGenerators) == 0; ++choice) {
    State odd = 0;
    for (State bits = choice; bits; bits &= bits - 1) odd ^= generators[std::countr_zero(bits)];
    if (imbalance(odd) < imbalance(oddModes)) oddModes = odd;
  }
}

}  // namespace fockspace
