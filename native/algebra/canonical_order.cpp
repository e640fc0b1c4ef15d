#include "algebra/canonical_order.hpp"

#include "algebra/radix_sort.hpp"

namespace fockspace::algebra {

Scratch<std::uint32_t> canonicalOrder(const Terms& terms, std::size_t letterCount) {
  std::size_t longest = 1;
  for (std::size_t k = 0; k < terms.size(); ++k) longest = std::max(longest, terms.word(k).size());
  const int lengthBits = std::bit_width(longest);
  const int letterBits = std::bit_width(std::max<std::size_t>(letterCount, 2) - 1);
  const std::size_t packedLetters = (64 - lengthBits) / letterBits;

  // A key holds the length and the first letters.
  Scratch<SortKey> keys;
  keys.reserve(terms.size());
  for (std::uint32_t k = 0; k < terms.size(); ++k) {
    if (terms.weight(k).isZero()) continue;
    const Word word = terms.word(k), packed = word.first(std::min(word.size(), packedLetters));
    std::uint64_t key = word.size();
    for (const Letter letter : packed) key = key << letterBits | letter;
    keys.push_back({key << letterBits * (packedLetters - packed.size()), k});
  }
  radixSort(keys, [&](std::uint32_t a, std::uint32_t b) {
    return std::ranges::lexicographical_compare(terms.word(a), terms.word(b));
  });
  Scratch<std::uint32_t> order(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) order[k] = keys[k].term;
  return order;
}

}  // namespace fockspace::algebra
