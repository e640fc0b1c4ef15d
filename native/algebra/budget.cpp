#include "algebra/budget.hpp"

#include <cstdio>

namespace fockspace::algebra {
namespace {

// The hash table, the sort keys and the result each hold a share.
constexpr double bytesPerTerm = 128, bytesPerLetter = 12;
// Less is not worth asking the system about.
constexpr double smallBytes = 32e6;
constexpr double mostTerms = 0x1p29, mostLetters = 0x1p31;

}  // namespace

void Budget::requireWork(double terms) const {
  if (spent_ + terms <= maxTerms_) return;
  throw Error("LIMIT_EXCEEDED", "Expanding this forms more terms than maxTerms allows. Raise maxTerms.");
}

void Budget::requireRoom(double terms, double letters) const {
  const double bytes = bytesPerTerm * terms + bytesPerLetter * letters;
  if (bytes < smallBytes) return;
  char purpose[64];
  std::snprintf(purpose, sizeof purpose, "An expression of about %.2g terms", terms);
  context_.requireMemory(bytes, purpose);
  if (terms < mostTerms && letters < mostLetters) return;
  throw Error("LIMIT_EXCEEDED",
              std::string(purpose) + " is too large: the limits are 2^29 terms and 2^31 generators in all.");
}

void Budget::review(double terms, std::size_t length) {
  if (length > maxDegree) {
    throw Error("LIMIT_EXCEEDED", "A monomial would have " + std::to_string(length) +
                                      " generators, but the limit is " + std::to_string(maxDegree) + ".");
  }
  requireWork(0);
  requireRoom(terms, terms * double(length));
  context_.checkpoint();
  nextReview_ = std::min(maxTerms_, spent_ + termsPerReview);
}

}  // namespace fockspace::algebra
