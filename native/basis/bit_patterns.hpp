// Bit patterns of any length, as users see them: a field for the occupation of each mode, the first lowest. A
// pattern takes a fixed number of 64-bit words, the lowest first.
#pragma once

#include "basis/state_code.hpp"

namespace fockspace {

using Words = std::span<const std::uint64_t>;

inline std::size_t wordsFor(std::size_t bits) { return bits <= 64 ? 1 : (bits + 63) / 64; }

// In decimal.
std::string patternText(Words pattern);

std::vector<int> allModesOf(const Space& space);

class BitPatterns {
 public:
  // Of some modes, in the given order. The excitations are those above `reference`.
  BitPatterns(const Space& space, const std::vector<int>& modes, std::vector<std::uint32_t> reference);

  std::size_t width() const { return referencePattern_.size(); }
  // Pattern k of a list.
  Words at(Words list, std::size_t k) const { return list.subspan(k * width(), width()); }

  // All excitations must be on these modes.
  void write(std::span<const Excitation> state, std::uint64_t* pattern) const;
  // False if the pattern is no state of these modes.
  bool read(Words pattern, Excitations& state) const;

 private:
  void toggle(std::uint32_t mode, std::uint32_t bits, std::uint64_t* pattern) const;

  std::vector<std::uint32_t> reference_, dims_, starts_;  // by mode
  std::vector<std::uint32_t> modeOfBit_;
  std::vector<std::uint64_t> referencePattern_;
};

}  // namespace fockspace
