#include "kernels/reachable_states.hpp"

#include <map>
#include <set>

#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// Amplitudes matter, since paths to one state can cancel.
using SparseVector = std::map<State, Complex>;

constexpr double bytesPerNode = 80;

// Up to a factor, which keeps high powers from overflowing.
SparseVector applied(const Moves& moves, const SparseVector& vector, const Context& context) {
  GrowthGuard guard(context, "The list of states");
  std::map<State, std::pair<Complex, double>> sums;
  double largest = 0;
  for (const auto& [state, amplitude] : vector) {
    for (const Move& move : moves) {
      const Complex value = move.at(state) * amplitude;
      if (value == 0.0) continue;
      auto& [sum, summed] = sums[state + move.delta];
      guard.add(summed == 0 ? 2 * bytesPerNode : 0);
      sum += value;
      summed += roughMagnitude(value);
      largest = std::max(largest, summed);
    }
  }
  SparseVector result;
  for (const auto& [state, tally] : sums) {
    if (withoutRoundingNoise(tally.first, tally.second) != 0.0) result[state] = tally.first / largest;
  }
  return result;
}

}  // namespace

std::vector<State> reachableStates(const std::vector<Moves>& operators, std::size_t total,
                                   const Context& context) {
  // A vector that operator `next` or any later one may act on.
  struct Branch {
    SparseVector vector;
    std::size_t next, powersLeft;
  };
  GrowthGuard guard(context, "The list of states");
  std::set<State> reached;
  std::vector<Branch> open{{{{0, 1}}, 0, total}};
  while (!open.empty()) {
    guard.add(0);
    Branch branch = std::move(open.back());
    open.pop_back();
    if (branch.powersLeft == 0) {
      for (const auto& [state, amplitude] : branch.vector)
        guard.add(reached.insert(state).second ? bytesPerNode : 0);
    } else if (branch.next < operators.size() && !branch.vector.empty()) {
      open.push_back(
          {applied(operators[branch.next], branch.vector, context), branch.next, branch.powersLeft - 1});
      open.push_back({std::move(branch.vector), branch.next + 1, branch.powersLeft});
    }
  }
  return {reached.begin(), reached.end()};
}

}  // namespace fockspace
