#include "algebra/product.hpp"

#include <random>

namespace fockspace::algebra {
namespace {

// What the loop over pairs needs to know of a term.
struct Outline {
  std::uint64_t modes = 0;  // a bit for each, modulo 64
  bool isOdd = false;       // in fermions
  double noise;
};

std::vector<Outline> outlinesOf(const Terms& terms, const Alphabet& alphabet) {
  std::vector<Outline> outlines(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    outlines[k].noise = terms.weight(k).relativeNoise();
    for (const Letter letter : terms.word(k)) {
      const bool isUser = letter >= alphabet.firstUser();
      outlines[k].modes |= isUser ? ~std::uint64_t(0) : std::uint64_t(1) << alphabet.symbol(letter) / 4 % 64;
      outlines[k].isOdd ^= letter < alphabet.fermions().end;
    }
  }
  return outlines;
}

// Like terms may shrink a product by any factor, so the number of pairs says little about its size. Among n
// random terms of it, with d repeats, n²/2d estimates the number of distinct ones, erring low.
template <typename AddPair>
void requireRoomForProduct(std::size_t rows, std::size_t columns, Budget& budget, AddPair addPair) {
  constexpr std::size_t pairsToSample = 1 << 18;
  if (double(rows) * double(columns) < 16.0 * pairsToSample) return;
  std::mt19937_64 random;
  TermSum sample(budget), ofPair(budget);
  double drawn = 0;
  for (std::size_t k = 0; k < pairsToSample && drawn < pairsToSample; ++k) {
    const std::size_t row = random() % rows, column = random() % columns;
    ofPair.clear();
    addPair(ofPair, row, column);
    if (ofPair.terms().size() == 0) continue;
    sample.add(ofPair.terms().word(random() % ofPair.terms().size()), {});
    ++drawn;
  }
  if (drawn == 0) return;
  const double distinct = sample.terms().size(), estimate = drawn * drawn / (2 * (drawn - distinct + 2));
  budget.requireRoom(estimate, estimate * sample.terms().letterCount() / distinct);
}

}  // namespace

Terms product(const Terms& a, const Terms& b, int reversedWeight, const Alphabet& alphabet, Rules& rules,
              Budget& budget) {
  budget.requireWork(double(a.size()) * double(b.size()));
  WordProduct multiply(alphabet, rules, budget);
  const auto left = outlinesOf(a, alphabet), right = outlinesOf(b, alphabet);
  const auto addPair = [&](TermSum& sum, std::size_t i, std::size_t j) {
    // Terms without a common mode commute, or anticommute if both are odd.
    const int cancellingWeight = left[i].isOdd && right[j].isOdd ? 1 : -1;
    if (reversedWeight == cancellingWeight && !(left[i].modes & right[j].modes)) return;
    const auto weight =
        Coefficient::product(a.weight(i), b.weight(j), std::max(left[i].noise, right[j].noise));
    multiply.addTo(sum, a.word(i), b.word(j), weight);
    if (reversedWeight) multiply.addTo(sum, b.word(j), a.word(i), weight.times(reversedWeight));
  };
  requireRoomForProduct(a.size(), b.size(), budget, addPair);
  TermSum sum(budget);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) addPair(sum, i, j);
  }
  return sum.take();
}

}  // namespace fockspace::algebra
