#include "algebra/ordering.hpp"

namespace fockspace::algebra {
namespace {

// Cuts a word into canonical runs and multiplies them from left to right.
class Orderer {
 public:
  Orderer(const Alphabet& alphabet, Rules& rules, Budget& budget)
      : alphabet_(alphabet), multiply_(alphabet, rules, budget), sum_(budget), done_(budget), next_(budget) {}

  void add(Word word, const Coefficient& coefficient) {
    const Word first = takeRun(word);
    if (word.empty() && (first.empty() || first.back() < alphabet_.firstUser())) {
      return sum_.add(first, coefficient);
    }
    const Word second = takeRun(word);
    done_.clear();
    multiply_.addTo(word.empty() ? sum_ : done_, first, second, coefficient);
    while (!word.empty()) {
      const Word run = takeRun(word);
      const Terms& terms = done_.terms();
      next_.clear();
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (terms.weight(k).isZero()) continue;
        multiply_.addTo(word.empty() ? sum_ : next_, terms.word(k), run, terms.weight(k));
      }
      std::swap(done_, next_);
    }
  }

  Terms take() { return sum_.take(); }

 private:
  Word takeRun(Word& word) const {
    std::size_t length = std::min<std::size_t>(1, word.size());
    for (std::uint32_t power = 1; length < word.size(); ++length) {
      power = word[length] == word[length - 1] ? power + 1 : 1;
      if (!mayFollow(word[length - 1], word[length], power)) break;
    }
    const Word run = word.first(length);
    word = word.subspan(length);
    return run;
  }

  // `power` counts `next` and the equal letters just before it.
  bool mayFollow(Letter last, Letter next, std::uint32_t power) const {
    if (next >= alphabet_.firstUser()) return true;
    if (next < last) return false;
    if (next < alphabet_.fermions().end) return next != last;
    if (next < alphabet_.firstSpin()) return true;
    const Letter raising = alphabet_.raising(next);
    // A spin 1/2 has one letter at most. A larger one has any power of Sz, and S± up to 2S times.
    if (alphabet_.multiplicity(next) == 2) return last < raising;
    const bool isSz = next == raising + 2;
    return isSz || power < alphabet_.multiplicity(next);
  }

  const Alphabet& alphabet_;
  WordProduct multiply_;
  TermSum sum_, done_, next_;
};

// Every word of `products` followed by every word of `factor`.
Terms concatenated(const Terms& products, const Terms& factor, Budget& budget) {
  Terms longer;
  if (factor.size() > 1) budget.spend(double(products.size()) * factor.size(), products.word(0).size());
  for (std::size_t i = 0; i < products.size(); ++i) {
    for (std::size_t j = 0; j < factor.size(); ++j) {
      Letter* out = longer.open(products.word(i).size() + factor.word(j).size());
      longer.close(Terms::append(factor.word(j), Terms::append(products.word(i), out)),
                   products.weight(i) * factor.weight(j));
    }
  }
  return longer;
}

}  // namespace

Terms ordered(const Terms& products, const Alphabet& alphabet, Rules& rules, Budget& budget) {
  Orderer orderer(alphabet, rules, budget);
  for (std::size_t k = 0; k < products.size(); ++k) {
    budget.spend(0, products.word(k).size());
    if (!products.weight(k).isZero()) orderer.add(products.word(k), products.weight(k));
  }
  return orderer.take();
}

Terms adjoint(const Terms& terms, const Alphabet& alphabet, Rules& rules, Budget& budget) {
  Orderer orderer(alphabet, rules, budget);
  std::unordered_map<Letter, Terms> userAdjoints;
  Scratch<Letter> builtIn;
  Terms products;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Word word = terms.word(k);
    builtIn.clear();
    for (std::size_t at = word.size(); at-- > 0;) {
      if (word[at] < alphabet.firstUser()) builtIn.push_back(alphabet.adjoint(word[at]));
    }
    // Spins of different sites commute, with each other and with the rest: undo their reversal for free.
    const auto place = [&](Letter letter) {
      if (letter >= alphabet.firstSpin()) return alphabet.raising(letter) + 1;
      return Letter(letter < alphabet.fermions().end ? 0 : 1);
    };
    if (!std::ranges::is_sorted(builtIn, {}, place)) std::ranges::stable_sort(builtIn, {}, place);

    products.clear();
    products.push(builtIn, terms.weight(k).conj());
    for (std::size_t at = word.size(); at-- > builtIn.size() && products.size() > 0;) {
      auto known = userAdjoints.find(word[at]);
      if (known == userAdjoints.end()) known = userAdjoints.emplace(word[at], rules.adjoint(word[at])).first;
      products = concatenated(products, known->second, budget);
    }
    for (std::size_t p = 0; p < products.size(); ++p) orderer.add(products.word(p), products.weight(p));
  }
  return orderer.take();
}

}  // namespace fockspace::algebra
