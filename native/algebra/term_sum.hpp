// Sums terms, gathering like ones in a hash table.
#pragma once

#include "algebra/budget.hpp"
#include "algebra/coefficient.hpp"
#include "algebra/word_list.hpp"

namespace fockspace::algebra {

using Terms = WordList<Coefficient>;

// To instantiate it, include term_sum_body.hpp.
template <typename Weight>
class WordSum {
 public:
  explicit WordSum(const Budget& budget) : budget_(&budget) {}

  // In order of first appearance. Those that cancelled are still listed, with coefficient 0.
  const WordList<Weight>& terms() const { return terms_; }
  WordList<Weight> take() { return std::move(terms_); }

  void clear();
  // Makes room in an empty sum, which spares it the growing.
  void expect(std::size_t terms, std::size_t letters);
  void add(Word word, const Weight& coefficient);

 private:
  struct Slot {
    std::uint32_t hash = 0, term = 0;  // term + 1, or 0 if free
  };

  void grow();

  const Budget* budget_;
  WordList<Weight> terms_;
  Scratch<Slot> slots_;
  std::size_t nextLetterCheck_ = 1 << 22;
};

using TermSum = WordSum<Coefficient>;

}  // namespace fockspace::algebra
