#include "algebra/word_product.hpp"

namespace fockspace::algebra {
namespace {

// Removes the letters below `end` from the front of a word.
Word takeBelow(Word& word, Letter end) {
  std::size_t length = 0;
  while (length < word.size() && word[length] < end) ++length;
  const Word front = word.first(length);
  word = word.subspan(length);
  return front;
}

}  // namespace

WordProduct::WordProduct(const Alphabet& alphabet, Rules& rules, Budget& budget)
    : alphabet_(alphabet),
      budget_(budget),
      fermions_(alphabet.fermions(), true, budget),
      bosons_(alphabet.bosons(), false, budget),
      spins_(alphabet, budget),
      rewriter_(rules, budget) {
  identity_.push({}, 1);
  userIdentity_.push({}, Coefficient::of(1));
}

void WordProduct::addTo(TermSum& sum, Word left, Word right, const Coefficient& coefficient) {
  budget_.spend(1, left.size() + right.size());
  const auto areWithin = [&](Letter begin, Letter end) {
    return (left.empty() || (left.front() >= begin && left.back() < end)) &&
           (right.empty() || (right.front() >= begin && right.back() < end));
  };
  const auto addAll = [&](const Expansion& terms) {
    for (std::size_t k = 0; k < terms.size(); ++k) sum.add(terms.word(k), coefficient.times(terms.weight(k)));
  };
  if (areWithin(0, alphabet_.fermions().end)) return addAll(fermions_(left, right));
  if (areWithin(alphabet_.bosons().begin, alphabet_.bosons().end)) return addAll(bosons_(left, right));
  if (areWithin(alphabet_.firstSpin(), alphabet_.firstUser())) return addAll(spins_(left, right));
  addMixed(sum, left, right, coefficient);
}

void WordProduct::addMixed(TermSum& sum, Word left, Word right, const Coefficient& coefficient) {
  const std::size_t maxLength = left.size() + right.size();
  const auto multiplyBelow = [&](Letter end, auto& multiply) -> const Expansion& {
    const Word first = takeBelow(left, end), second = takeBelow(right, end);
    return first.empty() && second.empty() ? identity_ : multiply(first, second);
  };
  const Expansion& fermions = multiplyBelow(alphabet_.fermions().end, fermions_);
  if (fermions.size() == 0) return;
  const Expansion& bosons = multiplyBelow(alphabet_.bosons().end, bosons_);
  const Expansion& spins = multiplyBelow(alphabet_.firstUser(), spins_);
  const bool hasUser = !left.empty() || !right.empty();
  const Terms& user = hasUser ? rewriter_(left, right) : userIdentity_;

  const double count = double(fermions.size()) * bosons.size() * spins.size() * user.size();
  if (count > 1) budget_.spend(count - 1, maxLength);
  for (std::size_t u = 0; u < user.size(); ++u) {
    const Coefficient scaled = hasUser ? coefficient * user.weight(u) : coefficient;
    joined_.resize(maxLength + user.word(u).size());
    for (std::size_t f = 0; f < fermions.size(); ++f) {
      Letter* const afterFermions = Terms::append(fermions.word(f), joined_.data());
      for (std::size_t b = 0; b < bosons.size(); ++b) {
        Letter* const afterBosons = Terms::append(bosons.word(b), afterFermions);
        for (std::size_t s = 0; s < spins.size(); ++s) {
          Letter* const end = Terms::append(user.word(u), Terms::append(spins.word(s), afterBosons));
          sum.add({joined_.data(), end},
                  scaled.times(fermions.weight(f) * bosons.weight(b) * spins.weight(s)));
        }
      }
    }
  }
}

}  // namespace fockspace::algebra
