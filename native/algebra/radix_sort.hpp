// Sorts terms by one machine word each, which decides nearly every comparison.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>

#include "algebra/scratch.hpp"

namespace fockspace::algebra {

struct SortKey {
  std::uint64_t packed;
  std::uint32_t term;
};

// Deals the keys into 256 piles by their highest bits that differ, and sorts each pile in turn.
template <typename IsBefore>
void sortPile(std::span<SortKey> keys, SortKey* spare, const IsBefore& isBefore) {
  constexpr int digitBits = 8;
  constexpr std::uint32_t piles = 1 << digitBits;
  constexpr std::size_t fewKeys = 24;  // which a comparison sort does sooner
  std::uint64_t differing = 0;
  for (const SortKey& key : keys) differing |= key.packed ^ keys[0].packed;
  if (keys.size() <= fewKeys || differing == 0) return std::sort(keys.begin(), keys.end(), isBefore);
  const int shift = std::max(0, int(std::bit_width(differing)) - digitBits);
  const auto pileOf = [shift](const SortKey& key) { return (key.packed >> shift) % piles; };
  std::array<std::uint32_t, piles + 1> next{};
  for (const SortKey& key : keys) ++next[1 + pileOf(key)];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const SortKey& key : keys) spare[next[pileOf(key)]++] = key;
  std::copy_n(spare, keys.size(), keys.begin());
  for (std::uint32_t pile = 0, begin = 0; pile < piles; begin = next[pile++]) {
    if (next[pile] - begin > 1) sortPile(keys.subspan(begin, next[pile] - begin), spare, isBefore);
  }
}

// breakTie(a, b) tells whether term a comes before term b, where their packed keys are equal.
template <typename BreakTie>
void radixSort(Scratch<SortKey>& keys, BreakTie breakTie) {
  const auto isBefore = [&](const SortKey& a, const SortKey& b) {
    return a.packed != b.packed ? a.packed < b.packed : breakTie(a.term, b.term);
  };
  if (!std::ranges::is_sorted(keys, isBefore)) sortPile(keys, Scratch<SortKey>(keys.size()).data(), isBefore);
}

}  // namespace fockspace::algebra
