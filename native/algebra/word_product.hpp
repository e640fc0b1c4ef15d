// The product of two canonical words. Algebras commute with each other, so each is multiplied by itself.
#pragma once

#include "algebra/ladder_product.hpp"
#include "algebra/rewriter.hpp"
#include "algebra/spin_product.hpp"
#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

class WordProduct {
 public:
  WordProduct(const Alphabet& alphabet, Rules& rules, Budget& budget);

  // sum += coefficient · left · right. The user-defined letters that end a word may be in any order.
  void addTo(TermSum& sum, Word left, Word right, const Coefficient& coefficient);

 private:
  void addMixed(TermSum& sum, Word left, Word right, const Coefficient& coefficient);

  const Alphabet& alphabet_;
  Budget& budget_;
  LadderProduct fermions_, bosons_;
  SpinProduct spins_;
  Rewriter<Coefficient> rewriter_;
  Expansion identity_;
  Terms userIdentity_;
  Scratch<Letter> joined_;
};

}  // namespace fockspace::algebra
