// Where the terms of an operator take the states of a wide basis, for kernels/conservation.cpp.
#pragma once

#include <optional>

#include "basis/basis.hpp"
#include "basis/bit_patterns.hpp"
#include "wide/term_index.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {

class WideLeaks {
 public:
  struct Leak {
    std::uint32_t origin;
    // The two states, if it keeps the charges but leads out of the list.
    std::string from, to;
  };

  // All must outlive it. `list` may be null.
  WideLeaks(Terms suspects, const StateTable& source, const Basis& to, const StateTable* list,
            const Context& context);

  // Of the source's vectors in this range.
  std::optional<Leak> find(std::size_t begin, std::size_t end) const;
  std::size_t mostTrials() const { return index_.mostSteps(code_.mostExcitations); }

 private:
  std::string textOf(const Excitations& state) const;

  const Space& space_;
  const StateTable& source_;
  const StateCode& code_;
  const std::vector<Charge>& charges_;
  std::vector<std::int64_t> onReference_;
  const WideTable* list_;
  Recoder toList_;
  TermIndex index_;
};

}  // namespace fockspace
