// A product of modes. A basis state is a bit pattern with one field for the occupation of each mode, the
// first mode lowest, and stands for c†(k1) c†(k2) ... |0> with k1 < k2 < ...
// A wide space has more bits than a State. There a State is the number that a sector gives to a product state
// (basis/state_code.hpp), and the fields of the modes overlap.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "runtime/error.hpp"

namespace fockspace {

using State = std::uint64_t;

// (-1)^(number of set bits)
inline double paritySign(State bits) { return 1 - 2 * __builtin_parityll(bits); }

// Inline, whereas std::popcount is a library call where the processor may lack the instruction.
inline int countBits(std::uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

enum class ModeKind { fermion, boson, spin, custom };

struct Mode {
  ModeKind kind;
  std::uint32_t dim;
  bool isOpen;  // a boson whose dim is no truncation, only the most that its sector allows
  int start;
  int width;

  State bits() const { return ((State(1) << width) - 1) << start; }
  std::uint32_t occupation(State state) const { return (state & bits()) >> start; }
  bool operator==(const Mode&) const = default;
};

struct Space {
  static constexpr int maxBits = 63;

  void add(ModeKind kind, std::uint32_t dim, bool isOpen) {
    const int width = std::bit_width(dim - 1);
    const int start = totalBits + width <= maxBits ? totalBits : totalBits % 32;
    modes.push_back({kind, dim, isOpen, start, width});
    if (kind == ModeKind::fermion) fermions |= modes.back().bits();
    totalBits += width;
  }

  bool isWide() const { return totalBits > maxBits; }
  // For work that reads the bits of a State.
  void requireNarrow(const std::string& work) const {
    if (!isWide()) return;
    throw Error("LIMIT_EXCEEDED",
                work + " needs states of at most 63 bits, but these have " + std::to_string(totalBits) + ".");
  }

  State bitsOf(const std::vector<int>& someModes) const {
    State bits = 0;
    for (const int mode : someModes) bits |= modes[mode].bits();
    return bits;
  }

  bool isPhysical(State state) const {
    for (const Mode& mode : modes) {
      if (mode.occupation(state) >= mode.dim) return false;
    }
    return state >> totalBits == 0;
  }

  int size() const { return int(modes.size()); }

  std::vector<Mode> modes;
  State fermions = 0;
  int totalBits = 0;
};

}  // namespace fockspace
