// Some modes of a space in a chosen order. Their Fock number has a bit field for each, the first lowest.
#pragma once

#include "basis/state_index.hpp"
#include "subsystem/byte_table.hpp"

namespace fockspace {

class ModeOrder {
 public:
  // For code that also takes the longer Fock numbers of a LongOrder.
  using Bits = State;
  using Index = StateIndex;
  static std::span<const State> listOf(std::span<const State> words, std::size_t) { return words; }
  static std::string text(State state) { return std::to_string(state); }
  static double bytesPerState(std::size_t) { return StateIndex::bytesPerState; }

  // Distinct positions in the space.
  ModeOrder(const Space& space, const std::vector<int>& modes);

  // Of these modes, within the space.
  State bits() const { return bits_; }

  State fockNumber(State state) const { return pack_(state); }
  State stateOf(State fockNumber) const { return unpack_(fockNumber); }

  // The sign of moving the creators of these modes to the left, in their order.
  double sign(State state) const { return paritySign(passed_(state) & state); }

 private:
  State bits_ = 0;
  XorTable pack_, unpack_, passed_;
};

}  // namespace fockspace
