#include "subsystem/state_lists.hpp"

#include "runtime/growth_guard.hpp"
#include "subsystem/long_order.hpp"
#include "subsystem/state_set.hpp"
#include "wide/wide_lists.hpp"

namespace fockspace {

void requireDistinctStates(const Space& space, std::span<const State> states, const Context& context) {
  if (space.isWide()) {
    wideList(space, allModesOf(space), states, context);  // which checks them
    return;
  }
  context.requireMemory(states.size() * StateIndex::bytesPerState, "The list of states");
  StateIndex seen(states.size());
  for (const State state : states) {
    if (space.isPhysical(state) && seen.insert(state, 0)) continue;
    throw Error("INVALID_ARGUMENT",
                "The Fock number " + std::to_string(state) +
                    (seen.find(state) ? " is listed twice." : " is no state of these modes."));
  }
}

void sumOccupations(const Space& space, const std::vector<std::int64_t>& weights, Words states,
                    std::span<double> sums) {
  if (!space.isWide()) {
    std::ranges::transform(states, sums.begin(), occupationSum(space, weights));
    return;
  }
  const BitPatterns patterns(space, allModesOf(space), std::vector<std::uint32_t>(space.size()));
  Excitations state;
  for (std::size_t k = 0; k < sums.size(); ++k) {
    patterns.read(patterns.at(states, k), state);
    for (const auto [mode, occupation] : state) sums[k] += weights[mode] * occupation;
  }
}

void writeReorderingSigns(const Space& space, const std::vector<int>& modes, Words states,
                          std::span<double> signs) {
  const auto writeBy = [&](const auto& order) {
    std::ranges::transform(order.listOf(states, space.totalBits), signs.begin(),
                           [&](const auto& state) { return order.sign(state); });
  };
  if (space.isWide()) return writeBy(LongOrder(space, modes));
  writeBy(ModeOrder(space, modes));
}

StateGroups groupStates(std::span<const State> states, const std::vector<std::span<const double>>& labels,
                        const Context& context) {
  context.requireMemory((sizeof(State) + 2.0 * sizeof(std::uint32_t)) * states.size(), "Sorting the states");
  const auto precedes = [&](std::uint32_t i, std::uint32_t j) {
    for (const auto& label : labels) {
      if (label[i] != label[j]) return label[i] < label[j];
    }
    return false;
  };
  std::vector<std::uint32_t> order(states.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), precedes);

  StateGroups groups;
  groups.states.reserve(states.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    groups.states.push_back(states[order[k]]);
    if (k > 0 && !precedes(order[k - 1], order[k])) continue;
    groups.offsets.push_back(k);
    for (const auto& label : labels) groups.labels.push_back(label[order[k]]);
  }
  groups.offsets.push_back(order.size());
  return groups;
}

std::vector<State> subregionStates(const StateTable& table, const ModeOrder& region, const Context& context) {
  if (table.size() >> 32) {
    throw Error("LIMIT_EXCEEDED",
                "subregion visits every state, and this basis has 2^32 or more. List the subsystem's states "
                "with fockSpace().");
  }
  GrowthGuard guard(context, "The subregion");
  StateSet found;
  std::vector<Component> components;
  table.forEach(0, table.size(), [&](std::size_t, Representative representative) {
    table.components(representative, components);
    for (const Component& component : components)
      guard.add(found.insert(region.fockNumber(component.state)) ? StateSet::bytesPerState : 0);
  });
  std::vector<State> states = found.states();
  std::ranges::sort(states);
  return states;
}

}  // namespace fockspace
