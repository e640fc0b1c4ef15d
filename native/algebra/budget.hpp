// Bounds the work and the memory of one operation on polynomials.
#pragma once

#include <cstddef>

#include "runtime/context.hpp"

namespace fockspace::algebra {

class Budget {
 public:
  // Generators in one monomial.
  static constexpr std::size_t maxDegree = 100000;

  Budget(const Context& context, double maxTerms) : context_(context), maxTerms_(maxTerms) {}

  // Terms formed so far; a long one counts once more for every `lettersPerTerm` generators.
  double spent() const { return spent_; }

  // Call before forming `terms` terms of up to `length` generators.
  void spend(double terms, std::size_t length) {
    spent_ += terms * double(1 + length / lettersPerTerm);
    if (spent_ > nextReview_ || length > maxDegree) review(terms, length);
  }

  // Throws unless that many more terms could be formed.
  void requireWork(double terms) const;
  // Throws unless a polynomial of that size could be summed, sorted and handed over.
  void requireRoom(double terms, double letters) const;

 private:
  static constexpr std::size_t lettersPerTerm = 16;
  static constexpr double termsPerReview = 1e5;

  // Checks the limits, the memory and for an abort.
  void review(double terms, std::size_t length);

  const Context& context_;
  double maxTerms_;
  double spent_ = 0;
  double nextReview_ = maxTerms_ < termsPerReview ? maxTerms_ : termsPerReview;
};

}  // namespace fockspace::algebra
