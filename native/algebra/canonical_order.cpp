#include "algebra/canonical_order.hpp"

#include <bit>

namespace fockspace::algebra {

std::vector<std::uint32_t> canonicalOrder(const Terms& terms, std::size_t letterCount) {
  std::size_t longest = 1;
  for (std::size_t k = 0; k < terms.size(); ++k) longest = std::max(longest, terms.word(k).size());
  const int lengthBits = std::bit_width(longest), letterBits = std::bit_width(letterCount | 1);
  const std::size_t packedLetters = (64 - lengthBits) / letterBits;

  // The length and the first letters, packed into one word, decide nearly every comparison.
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keys;
  keys.reserve(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (terms.weight(k).isZero()) continue;
    const Word word = terms.word(k), packed = word.first(std::min(word.size(), packedLetters));
    std::uint64_t key = word.size();
    for (const Letter letter : packed) key = key << letterBits | letter;
    keys.emplace_back(key << letterBits * (packedLetters - packed.size()), k);
  }
  const auto isBefore = [&](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first < b.first;
    return std::ranges::lexicographical_compare(terms.word(a.second), terms.word(b.second));
  };
  if (!std::ranges::is_sorted(keys, isBefore)) std::ranges::sort(keys, isBefore);
  std::vector<std::uint32_t> order(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) order[k] = keys[k].second;
  return order;
}

}  // namespace fockspace::algebra
