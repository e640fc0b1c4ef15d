// The rows of kernels/row_builder.hpp on a wide space.
#pragma once

#include "wide/term_index.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {

// What one thread needs, for one operator.
struct WideScratch {
  TermIndex::Scratch index;
  Excitations target, source, spare;
  std::vector<Location> elements;
};

class WideRows {
 public:
  // The tables must outlive it.
  WideRows(const Terms& transposedTerms, const Space& space, const StateTable& from, const StateTable& to,
           const Context& context);

  std::size_t longestRow() const { return index_.mostSteps(mostExcitations_); }
  std::span<Location> row(Representative target, WideScratch& scratch) const;

 private:
  const WideTable &from_, &to_;
  Recoder recoder_;
  TermIndex index_;
  std::size_t mostExcitations_;  // of a target, above the reference of the source
};

}  // namespace fockspace
