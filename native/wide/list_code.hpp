// A code whose numbers are the positions in a list of states.
#pragma once

#include "wide/excitation_set.hpp"

namespace fockspace {

class ListCode final : public StateCode {
 public:
  // The states are written as in `like`, whose limits they meet.
  ListCode(const StateCode& like, ExcitationSet states) : StateCode(like), states_(std::move(states)) {
    mostExcitations = 0;
    for (std::size_t k = 0; k < states_.size(); ++k)
      mostExcitations = std::max(mostExcitations, states_[k].size());
  }

  double count() const override { return states_.size(); }
  std::size_t bytes() const override { return states_.bytes(); }
  void decode(State state, Excitations& out) const override {
    out.assign(states_[state].begin(), states_[state].end());
  }

 private:
  State encodeOrdered(std::span<const Excitation> excitations) const override {
    return states_.find(excitations);
  }

  ExcitationSet states_;
};

}  // namespace fockspace
