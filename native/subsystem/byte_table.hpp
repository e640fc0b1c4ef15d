// A function of a state that combines one word for each set bit, evaluated a byte at a time.
#pragma once

#include <array>
#include <functional>

#include "basis/space.hpp"

namespace fockspace {

using WordsByBit = std::array<std::uint64_t, 64>;

template <typename Combine>
class ByteTable {
 public:
  ByteTable() = default;
  explicit ByteTable(const WordsByBit& words) {
    int bits = 64;
    while (bits > 0 && words[bits - 1] == 0) --bits;
    tables_.resize((bits + 7) / 8);
    for (std::size_t byte = 0; byte < tables_.size(); ++byte) {
      // Each byte x is an earlier one, x & (x - 1), with its lowest bit added.
      for (unsigned x = 1; x < 256; ++x)
        tables_[byte][x] = Combine()(tables_[byte][x & (x - 1)], words[8 * byte + std::countr_zero(x)]);
    }
  }

  std::uint64_t operator()(State state) const {
    std::uint64_t result = 0;
    for (const auto& table : tables_) {
      result = Combine()(result, table[state & 255]);
      state >>= 8;
    }
    return result;
  }

 private:
  std::vector<std::array<std::uint64_t, 256>> tables_;
};

using XorTable = ByteTable<std::bit_xor<>>;
using SumTable = ByteTable<std::plus<>>;

// Σ weights[mode] · occupation, over the modes within `bits`.
inline SumTable occupationSum(const Space& space, const std::vector<std::int64_t>& weights, State bits = -1) {
  WordsByBit words{};
  for (int k = 0; k < space.size(); ++k) {
    const Mode& mode = space.modes[k];
    for (int b = 0; b < mode.width && (bits & mode.bits()); ++b)
      words[mode.start + b] = std::uint64_t(weights[k]) << b;
  }
  return SumTable(words);
}

}  // namespace fockspace
