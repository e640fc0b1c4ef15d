// Across a cut, a vector is a matrix M[a,e], with a block for each value of the charges on one side.
// Each block is known by the states of one of its sides; those of the other are never held all at once.
#pragma once

#include <unordered_map>

#include "subsystem/byte_table.hpp"
#include "subsystem/wave_function.hpp"

namespace fockspace {

enum class Side { region, smaller };

class CutBlocks {
 public:
  // LAPACK counts the entries of a matrix in 32 bits.
  static constexpr std::size_t maxRows = 46340;

  struct Block {
    std::uint64_t key;
    State rowBits;
    std::vector<State> rows;  // ascending
  };

  CutBlocks(const WaveFunction& psi, State regionBits, Side side, const Context& context);

  // The largest first.
  const std::vector<Block>& blocks() const { return blocks_; }

  // Of a state that the vector has.
  std::size_t blockOf(State state) const { return positions_.at(keyOf(state)); }

 private:
  // Two charges with one key would only share a block.
  std::uint64_t keyOf(State state) const {
    std::uint64_t key = 0;
    for (std::size_t k = 0; k < charges_.size(); ++k)
      key = key * 0x9e3779b97f4a7c15 + charges_[k].reduced(chargeInRegion_[k](state));
    return key;
  }

  std::vector<Charge> charges_;
  std::vector<SumTable> chargeInRegion_;
  std::vector<Block> blocks_;
  std::unordered_map<std::uint64_t, std::size_t> positions_;
};

}  // namespace fockspace
