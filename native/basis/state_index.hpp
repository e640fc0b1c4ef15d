// Hash tables whose keys are bit patterns. A search touches one cache line, which can be prefetched.
#pragma once

#include <span>

#include "basis/space.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

template <typename Value>
class StateMap {
  struct Slot {
    State occupant;  // the state plus 1, so that 0 is an empty slot
    Value value;
  };

 public:
  static constexpr double bytesPerState = 2 * sizeof(Slot);

  // While the table is small, more room makes a search end at its first slot more often.
  static constexpr std::size_t smallCapacity = 8192;
  explicit StateMap(std::size_t capacity = 0) : slots_(capacity * (capacity < smallCapacity ? 4 : 2) + 1) {}

  // False if the state is there already.
  bool insert(State state, const Value& value) {
    Slot& slot = slots_[slotFor(state)];
    if (slot.occupant) return false;
    slot = {state + 1, value};
    return true;
  }

  const Value* find(State state) const {
    const Slot& slot = slots_[slotFor(state)];
    return slot.occupant ? &slot.value : nullptr;
  }

  void prefetch(State state) const { __builtin_prefetch(&slots_[home(state)]); }
  std::size_t bytes() const { return slots_.bytes(); }

 private:
  // Large odd factors mix the bits. The hash, as a fraction of 2^64, then picks the slot without a division.
  std::size_t home(State state) const {
    state *= 0x9e3779b97f4a7c15;
    state = (state ^ state >> 32) * 0xbf58476d1ce4e5b9;
    return __uint128_t(state) * slots_.size() >> 64;
  }

  std::size_t slotFor(State state) const {
    std::size_t i = home(state);
    while (slots_[i].occupant != state + 1 && slots_[i].occupant) i = i + 1 < slots_.size() ? i + 1 : 0;
    return i;
  }

  Buffer<Slot> slots_;
};

struct StatePlace {
  std::uint32_t position;
  std::uint32_t tag;
};

// From states to their positions in a list.
class StateIndex : public StateMap<StatePlace> {
 public:
  using Entry = StatePlace;

  explicit StateIndex(std::size_t capacity = 0) : StateMap(checkedSize(capacity)) {}
  explicit StateIndex(std::span<const State> states) : StateIndex(states.size()) {
    for (std::size_t i = 0; i < states.size(); ++i) insert(states[i], i);
  }

  bool insert(State state, std::size_t position, std::uint32_t tag = 0) {
    return StateMap::insert(state, {std::uint32_t(position), tag});
  }

  static std::size_t checkedSize(std::size_t size) {
    if (size >> 32) throw Error("LIMIT_EXCEEDED", "A table of states must have fewer than 2^32 of them.");
    return size;
  }
};

}  // namespace fockspace
