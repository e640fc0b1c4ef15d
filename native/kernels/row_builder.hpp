// The matrix of an operator between any two bases, a row at a time.
// If the product state t represents target vector i, then
//   M_ij = Σ_s <t|O|s> <s|j> / <t|i>,
// which holds because O takes the source basis into the span of the target, up to forbidden states.
#pragma once

#include "basis/state_table.hpp"

namespace fockspace {

class WideRows;
struct WideScratch;

class RowBuilder {
 public:
  // What one thread needs to build rows.
  struct Scratch {
    std::vector<std::uint32_t> moves;
    std::vector<Complex> amplitudes;
    std::vector<Location> elements;
    std::vector<std::int64_t> keys;
    std::shared_ptr<WideScratch> wide;
  };

  RowBuilder(const Terms& transposedTerms, const Space& space, std::shared_ptr<const StateTable> from,
             std::shared_ptr<const StateTable> to, const Context& context);

  const StateTable& from() const { return *from_; }
  const StateTable& to() const { return *to_; }
  // No row is longer.
  std::size_t moveCount() const;

  // Columns and values, in no order; a column can occur several times. Valid until `scratch` is used again.
  std::span<Location> row(Representative target, Scratch& scratch) const;

  // From a sample of rows.
  double meanRowLength() const;

 private:
  struct Need {
    State mask, bits;
  };

  Moves moves_;
  std::vector<Need> needs_;
  std::shared_ptr<const StateTable> from_, to_;
  std::unique_ptr<NeighbourFinder> finder_;
  std::shared_ptr<const WideRows> wide_;  // on a wide space, instead of the moves
};

}  // namespace fockspace
