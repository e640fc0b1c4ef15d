// An operator, filed so that a state meets only the terms that can act on it.
//   - Most terms vanish unless certain modes are excited. They hang in a trie, under the list of those modes.
//   - A long sum of the others, such as Σ Sz Sz above a polarized state, is its value on the reference state
//     plus a correction from each term that touches an excitation.
//   - Terms that change the limited quantities alike stand together, and are skipped together at a limit.
#pragma once

#include "basis/state_code.hpp"
#include "runtime/context.hpp"

namespace fockspace {

class TermIndex {
 public:
  // The terms that shift the occupations alike.
  struct Move {
    Shifts shifts;
    std::vector<std::uint32_t> oddModes;  // the fermions that it creates or annihilates
    bool isOddOnReference;
    std::uint32_t origin;  // of one of its terms
  };

  // O|state> has the part amplitude |state + shifts>.
  struct Step {
    std::uint32_t move;
    Complex amplitude;
  };

  // Whether terms of different origins may share a move. If not, the value that the diagonal terms of an
  // origin have on the reference state is left out of the steps.
  enum class Origins { together, apart };

  // What one thread needs.
  struct Scratch {
    struct Tally {
      Complex sum = 0;
      double summed = 0;
      std::uint32_t move = 0;
    };

    Excitations state;
    std::vector<std::uint32_t> occupations, fermions, usedTallies;
    std::vector<std::int64_t> limited;
    std::vector<Tally> tallies;
    std::vector<Step> steps;
  };

  // States are written as in `code`, which must outlive it. Steps that break one of `limits` may be left out.
  TermIndex(Terms terms, const Space& space, const StateCode& code, std::vector<Limit> limits,
            const Context& context, Origins origins = Origins::together);

  // What was left out, by origin.
  const std::vector<std::pair<std::uint32_t, Complex>>& constants() const { return constants_; }
  const Move& move(const Step& step) const { return moves_[step.move]; }
  // For a state of so many excitations.
  std::size_t mostSteps(std::size_t excitations) const;

  // The excitations must be in order. Valid until `scratch` is used again.
  std::span<const Step> steps(const Excitations& state, Scratch& scratch) const;
  // Where one of the latest steps leads.
  void destination(const Step& step, const Scratch& scratch, Excitations& out) const;

 private:
  static constexpr std::uint32_t none = -1;

  struct Lookup {
    std::uint32_t mode;
    const Complex* values;
  };
  struct Entry {
    Complex coefficient;
    std::uint32_t firstLookup, endLookup;
    std::uint32_t move;
    std::uint32_t tally;  // none if it is the only term of its move
    // If not none, the entry is a correction. It counts only if this is the first of its modes to be excited.
    std::uint32_t correctedMode;
  };
  struct Run {
    std::uint32_t change;  // in `changes_`
    std::uint32_t endEntry;
  };
  struct Node {
    std::uint32_t firstEntry = 0;
    std::vector<Run> runs;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> children;  // (mode, node), ascending
  };
  class Builder;

  void visit(const Node& node, std::size_t firstExcitation, Scratch& scratch) const;
  void evaluate(const Entry& entry, Scratch& scratch) const;
  bool keepsLimits(const Run& run, const Scratch& scratch) const;

  Terms terms_;
  const StateCode& code_;
  std::vector<Limit> limits_;
  std::vector<std::uint8_t> isFermion_;
  std::vector<Move> moves_;
  std::vector<std::pair<std::uint32_t, Complex>> constants_;
  std::vector<Lookup> lookups_;
  std::vector<Entry> entries_;
  std::vector<Node> nodes_;  // the root, then one for each mode, then the deeper ones
  std::vector<std::vector<std::int64_t>> changes_;
  std::vector<std::int64_t> limitedOnReference_;
  std::vector<std::size_t> entriesByMode_;  // under the node of each mode, descending
  std::size_t tallyCount_ = 0;
};

}  // namespace fockspace
