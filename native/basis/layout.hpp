// The states of a sector as dense blocks X[row][column], where a state is a row state beside a column state.
// A block holds the rows that go with the same columns. The tables grow as the square root of the dimension.
// A basis vector lists its fermions from the fastest mode to the slowest, which gives it a sign.
#pragma once

#include "basis/cut.hpp"
#include "basis/state_index.hpp"
#include "basis/state_table.hpp"

namespace fockspace {

class Layout final : public StateTable {
 public:
  struct Block {
    std::size_t offset = 0;
    std::vector<State> rows, columns;
    StateIndex columnIndex;
  };

  Layout(const Space& space, const Constraints& constraints, Cut cut, const Context& context);
  // The same with its rows in another order, given by their numbers through all blocks. None may leave its
  // block.
  Layout(const Layout& original, std::span<const std::uint32_t> order, const Context& context);
  // Other rows and columns on the same cut. A block may have no rows, if nothing lists the states.
  Layout(const Layout& original, std::vector<Block> blocks, const Context& context);

  std::size_t size() const override { return size_; }
  std::size_t bytes() const override { return bytes_; }
  void representatives(std::size_t begin, std::span<Representative> out) const override;
  Location locate(State state) const override;

  double signOf(State state) const { return paritySign(state & passedBy(state)); }

  const Cut& cut() const { return cut_; }
  const std::vector<Block>& blocks() const { return blocks_; }

  // The entry's tag is the block, and its position the row within that block.
  const StateIndex::Entry* findRow(State rowState) const { return rowIndex_.find(rowState); }

 private:
  // The sign of a state is that of the parity of state & passedBy(state), and passedBy is additive.
  State passedBy(State state) const;
  void buildIndices(const Context& context);

  Cut cut_;
  State rowBits_, outOfOrder_ = 0;
  State passedByBit_[64] = {};  // the higher fermions that vary faster
  std::vector<Block> blocks_;
  StateIndex rowIndex_;
  std::size_t size_ = 0, bytes_ = 0;
};

}  // namespace fockspace
