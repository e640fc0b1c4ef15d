// Lists of Fock numbers: checked, grouped by quantum numbers, multiplied, or cut down to a subregion.
#pragma once

#include "basis/bit_patterns.hpp"
#include "basis/state_table.hpp"
#include "subsystem/mode_order.hpp"

namespace fockspace {

// Throws unless they are distinct states of the space.
void requireDistinctStates(const Space& space, std::span<const State> states, const Context& context);

struct StateGroups {
  std::vector<State> states;
  std::vector<std::uint32_t> offsets;  // of each group, and of the end
  std::vector<double> labels;          // group after group
};

// State i has the tuple labels[·][i]. The groups ascend, and keep the order of their states.
StateGroups groupStates(std::span<const State> states, const std::vector<std::span<const double>>& labels,
                        const Context& context);

// The distinct Fock numbers that some modes have in a basis, ascending.
std::vector<State> subregionStates(const StateTable& table, const ModeOrder& region, const Context& context);

// Σ weight n in each state, into zeros.
void sumOccupations(const Space& space, const std::vector<std::int64_t>& weights, Words states,
                    std::span<double> sums);

// The signs of moving the creators of some modes to the left, in the given order.
void writeReorderingSigns(const Space& space, const std::vector<int>& modes, Words states,
                          std::span<double> signs);

}  // namespace fockspace
