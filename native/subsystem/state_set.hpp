// Distinct states, in the order in which they came.
#pragma once

#include "basis/state_index.hpp"

namespace fockspace {

class StateSet {
 public:
  static constexpr double bytesPerState = 2 * (sizeof(State) + StateIndex::bytesPerState);

  // False if it was there already.
  bool insert(State state) {
    if (states_.size() == capacity_) grow();
    if (!index_.insert(state, 0)) return false;
    states_.push_back(state);
    return true;
  }

  const std::vector<State>& states() const { return states_; }

 private:
  void grow() {
    capacity_ = 2 * capacity_ + 4;
    index_ = StateIndex(capacity_);
    for (const State state : states_) index_.insert(state, 0);
  }

  std::vector<State> states_;
  StateIndex index_;
  std::size_t capacity_ = 0;
};

}  // namespace fockspace
