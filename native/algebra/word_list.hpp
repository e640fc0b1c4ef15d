// A word is a product of generators, each a small integer. A WordList is a weighted sum of words.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "algebra/scratch.hpp"

namespace fockspace::algebra {

using Letter = std::uint32_t;
using Word = std::span<const Letter>;

template <typename Weight>
class WordList {
 public:
  std::size_t size() const { return entries_.size(); }
  std::size_t letterCount() const { return used_; }
  Word word(std::size_t k) const { return {letters_.data() + entries_[k].start, entries_[k].length}; }
  const Weight& weight(std::size_t k) const { return entries_[k].weight; }
  Weight& weight(std::size_t k) { return entries_[k].weight; }

  void clear() {
    entries_.clear();
    used_ = 0;
  }

  void reserve(std::size_t words, std::size_t letters) {
    entries_.reserve(words);
    if (letters > letters_.size()) letters_.resize(letters);
  }

  // Room for the next word, which counts only once it is closed.
  Letter* open(std::size_t maxLength) {
    if (used_ + maxLength > letters_.size()) letters_.resize(2 * used_ + maxLength);
    return letters_.data() + used_;
  }

  void close(const Letter* end, const Weight& weight) {
    const std::size_t length = end - (letters_.data() + used_);
    entries_.push_back({weight, std::uint32_t(used_), std::uint32_t(length)});
    used_ += length;
  }

  void push(Word word, const Weight& weight) { close(append(word, open(word.size())), weight); }

  // Words are short, so a plain loop beats a call of memmove.
  static Letter* append(Word word, Letter* out) {
    for (const Letter letter : word) *out++ = letter;
    return out;
  }

 private:
  struct Entry {
    Weight weight;
    std::uint32_t start, length;
  };

  Scratch<Entry> entries_;
  Scratch<Letter> letters_;
  std::size_t used_ = 0;
};

// The ordered form of a product of two words.
using Expansion = WordList<double>;

}  // namespace fockspace::algebra
