// Sums terms, gathering like ones in a hash table.
#pragma once

#include "algebra/budget.hpp"
#include "algebra/coefficient.hpp"
#include "algebra/word_list.hpp"

namespace fockspace::algebra {

using Terms = WordList<Coefficient>;

class TermSum {
 public:
  explicit TermSum(const Budget& budget) : budget_(&budget) {}

  // In order of first appearance. Those that cancelled are still listed, with coefficient 0.
  const Terms& terms() const { return terms_; }
  Terms take() { return std::move(terms_); }

  void clear();
  // Makes room in an empty sum, which spares it the growing.
  void expect(std::size_t terms, std::size_t letters);
  void add(Word word, const Coefficient& coefficient);

 private:
  struct Slot {
    std::uint32_t hash = 0, term = 0;  // term + 1, or 0 if free
  };

  void grow();

  const Budget* budget_;
  Terms terms_;
  Scratch<Slot> slots_;
  std::size_t nextLetterCheck_ = 1 << 22;
};

}  // namespace fockspace::algebra
