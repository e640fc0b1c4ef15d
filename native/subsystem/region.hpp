// The modes X that a partial trace keeps. A product state is ±|a>|e>, with a on X and e on the rest, and the
// creators of a leftmost. Then ρ_X[a,b] = Σ_e <a e|ρ|b e> gives every operator on X its expectation value.
#pragma once

#include "basis/state_index.hpp"
#include "subsystem/mode_order.hpp"

namespace fockspace {

struct Region {
  ModeOrder modes;
  // Gives the sign of |a>|e>: `modes` again, or with phases off the order in which the input is written.
  ModeOrder signs;
};

// The rows of a reduced matrix.
class RegionStates {
 public:
  static constexpr std::size_t missing = -1;

  // Messages name a Fock number only if it is the caller's own.
  RegionStates(const ModeOrder& modes, std::span<const State> fockNumbers, bool areCallersOwn)
      : modes_(modes), index_(fockNumbers), size_(fockNumbers.size()), areCallersOwn_(areCallersOwn) {}

  std::size_t size() const { return size_; }

  std::size_t find(State state) const {
    const auto* entry = index_.find(modes_.fockNumber(state));
    return entry ? entry->position : missing;
  }

  Error lacks(State state) const {
    const std::string name =
        areCallersOwn_ ? "the Fock state " + std::to_string(modes_.fockNumber(state)) : "a Fock state";
    return Error("INVALID_ARGUMENT", "The subsystem's space lacks " + name +
                                         ", which the result needs. Make that space with subregion().");
  }

 private:
  const ModeOrder& modes_;
  StateIndex index_;
  std::size_t size_;
  bool areCallersOwn_;
};

}  // namespace fockspace
