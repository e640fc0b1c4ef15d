// A hash table from bit patterns to positions. A search touches one cache line, which can be prefetched.
#pragma once

#include <span>

#include "basis/space.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

class StateIndex {
 public:
  struct Entry {
    State occupant;  // the state plus 1, so that 0 is an empty slot
    std::uint32_t position;
    std::uint32_t tag;
  };
  static constexpr double bytesPerState = 2 * sizeof(Entry);

  explicit StateIndex(std::size_t capacity = 0) : slots_(checked(capacity) * 2 + 1) {}
  explicit StateIndex(std::span<const State> states) : StateIndex(states.size()) {
    for (std::size_t i = 0; i < states.size(); ++i) insert(states[i], i);
  }

  // False if the state is there already.
  bool insert(State state, std::size_t position, std::uint32_t tag = 0) {
    Entry& slot = slots_[slotFor(state)];
    if (slot.occupant) return false;
    slot = {state + 1, std::uint32_t(position), tag};
    return true;
  }

  const Entry* find(State state) const {
    const Entry& slot = slots_[slotFor(state)];
    return slot.occupant ? &slot : nullptr;
  }

  void prefetch(State state) const { __builtin_prefetch(&slots_[home(state)]); }
  std::size_t bytes() const { return slots_.bytes(); }

 private:
  static std::size_t checked(std::size_t capacity) {
    if (capacity >> 32) throw Error("LIMIT_EXCEEDED", "A table of states holds fewer than 2^32 of them.");
    return capacity;
  }

  std::size_t home(State state) const {
    state *= 0x9e3779b97f4a7c15;
    state = (state ^ state >> 32) * 0xbf58476d1ce4e5b9;
    return __uint128_t(state) * slots_.size() >> 64;
  }

  std::size_t slotFor(State state) const {
    std::size_t i = home(state);
    while (slots_[i].occupant && slots_[i].occupant != state + 1) i = i + 1 < slots_.size() ? i + 1 : 0;
    return i;
  }

  Buffer<Entry> slots_;
};

}  // namespace fockspace
