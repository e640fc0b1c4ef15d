// The members of WordSum.
#pragma once

#include <bit>

#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

// Multiplying by a large odd number spreads each letter over the high bits.
inline std::uint32_t hashOfWord(Word word) {
  std::uint64_t hash = word.size();
  for (const Letter letter : word) hash = (hash + letter + 1) * 0x9e3779b97f4a7c15;
  return (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> 32;
}

template <typename Weight>
void WordSum<Weight>::clear() {
  terms_.clear();
  slots_.clear();
}

template <typename Weight>
void WordSum<Weight>::expect(std::size_t terms, std::size_t letters) {
  terms_.reserve(terms, letters);
  slots_.resize(std::bit_ceil(2 * terms + 2));
}

template <typename Weight>
void WordSum<Weight>::add(Word word, const Weight& coefficient) {
  if (2 * terms_.size() >= slots_.size()) grow();
  const std::uint32_t hash = hashOfWord(word);
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash & mask;
  for (; slots_[at].term; at = (at + 1) & mask) {
    const std::size_t term = slots_[at].term - 1;
    if (slots_[at].hash == hash && std::ranges::equal(terms_.word(term), word)) {
      terms_.weight(term) += coefficient;
      return;
    }
  }
  if (terms_.letterCount() > nextLetterCheck_) {
    nextLetterCheck_ = 2 * terms_.letterCount();
    budget_->requireRoom(terms_.size(), nextLetterCheck_);
  }
  terms_.push(word, coefficient);
  slots_[at] = {hash, std::uint32_t(terms_.size())};
}

template <typename Weight>
void WordSum<Weight>::grow() {
  constexpr std::size_t fewestSlots = 8;
  if (slots_.empty()) return slots_.resize(fewestSlots);
  budget_->requireRoom(2.0 * terms_.size(), 2.0 * terms_.letterCount());
  Scratch<Slot> larger(2 * slots_.size());
  const std::size_t mask = larger.size() - 1;
  for (const Slot slot : slots_) {
    if (!slot.term) continue;
    std::size_t at = slot.hash & mask;
    while (larger[at].term) at = (at + 1) & mask;
    larger[at] = slot;
  }
  slots_ = std::move(larger);
}

}  // namespace fockspace::algebra
