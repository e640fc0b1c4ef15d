#include "basis/bit_patterns.hpp"

#include <algorithm>
#include <numeric>

namespace fockspace {

std::string patternText(Words pattern) {
  std::vector<std::uint64_t> rest(pattern.begin(), pattern.end());
  std::string digits;
  do {
    __uint128_t remainder = 0;
    for (auto word = rest.rbegin(); word != rest.rend(); ++word) {
      remainder = remainder << 64 | *word;
      *word = remainder / 10;
      remainder %= 10;
    }
    digits += char('0' + remainder);
  } while (std::ranges::any_of(rest, std::identity()));
  return {digits.rbegin(), digits.rend()};
}

std::vector<int> allModesOf(const Space& space) {
  std::vector<int> modes(space.size());
  std::iota(modes.begin(), modes.end(), 0);
  return modes;
}

BitPatterns::BitPatterns(const Space& space, const std::vector<int>& modes,
                         std::vector<std::uint32_t> reference)
    : reference_(std::move(reference)), dims_(space.size()), starts_(space.size()) {
  for (const int mode : modes) {
    dims_.at(mode) = space.modes.at(mode).dim;
    starts_[mode] = modeOfBit_.size();
    modeOfBit_.insert(modeOfBit_.end(), space.modes[mode].width, mode);
  }
  referencePattern_.resize(wordsFor(modeOfBit_.size()));
  for (const int mode : modes) toggle(mode, reference_[mode], referencePattern_.data());
}

void BitPatterns::toggle(std::uint32_t mode, std::uint32_t bits, std::uint64_t* pattern) const {
  for (; bits; bits &= bits - 1) {
    const std::size_t bit = starts_[mode] + std::countr_zero(bits);
    pattern[bit / 64] ^= std::uint64_t(1) << bit % 64;
  }
}

void BitPatterns::write(std::span<const Excitation> state, std::uint64_t* pattern) const {
  std::ranges::copy(referencePattern_, pattern);
  for (const auto [mode, occupation] : state) toggle(mode, occupation ^ reference_[mode], pattern);
}

bool BitPatterns::read(Words pattern, Excitations& state) const {
  state.clear();
  for (std::size_t word = 0; word < width(); ++word) {
    for (std::uint64_t changed = pattern[word] ^ referencePattern_[word]; changed; changed &= changed - 1) {
      const std::size_t bit = 64 * word + std::countr_zero(changed);
      if (bit >= modeOfBit_.size()) return false;
      const std::uint32_t mode = modeOfBit_[bit];
      if (state.empty() || state.back().mode != mode) state.push_back({mode, reference_[mode]});
      state.back().occupation ^= 1u << (bit - starts_[mode]);
    }
  }
  return std::ranges::all_of(state, [&](Excitation one) { return one.occupation < dims_[one.mode]; });
}

}  // namespace fockspace
