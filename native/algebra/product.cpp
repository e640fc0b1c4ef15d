#include "algebra/product.hpp"

#include <random>

#include "algebra/fermion_masks.hpp"

namespace fockspace::algebra {
namespace {

// Room is made beforehand for at most this many terms, of at most this many letters on average.
constexpr std::size_t mostExpectedTerms = 65000, longestExpectedWord = 16;
// A guess: most pairs of terms commute, and drop out of a commutator.
constexpr std::size_t pairsPerCommutatorTerm = 8;

// What the loop over pairs needs to know of a term.
struct Outline {
  std::uint64_t modes = 0;  // a bit for each, modulo 64
  bool isOdd = false;       // in fermions
  double noise;
};

Scratch<Outline> outlinesOf(const Terms& terms, const Alphabet& alphabet) {
  Scratch<Outline> outlines(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    outlines[k].noise = terms.weight(k).relativeNoise();
    for (const Letter letter : terms.word(k)) {
      // A user-defined generator need not commute with any other.
      const bool isUser = letter >= alphabet.firstUser();
      const std::uint32_t mode = alphabet.symbol(letter) / symbolsPerMode;
      outlines[k].modes |= isUser ? ~std::uint64_t(0) : std::uint64_t(1) << mode % 64;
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
  constexpr double fewestPairsWorthSampling = 16.0 * pairsToSample;
  if (double(rows) * double(columns) < fewestPairsWorthSampling) return;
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

// The coefficients of the pairs of terms of a·b + reversedWeight · b·a.
class Pairs {
 public:
  Pairs(const Terms& a, const Terms& b, int reversedWeight, const Alphabet& alphabet)
      : a_(a),
        b_(b),
        reversedWeight_(reversedWeight),
        left_(outlinesOf(a, alphabet)),
        right_(outlinesOf(b, alphabet)) {}

  // Calls add(i, j, isReversed, coefficient) for each order of one pair that contributes.
  template <typename Add>
  void visit(std::size_t i, std::size_t j, Add add) const {
    // Terms without a common mode commute, or anticommute if both are odd.
    const int cancellingWeight = left_[i].isOdd && right_[j].isOdd ? 1 : -1;
    if (reversedWeight_ == cancellingWeight && !(left_[i].modes & right_[j].modes)) return;
    const auto weight =
        Coefficient::product(a_.weight(i), b_.weight(j), std::max(left_[i].noise, right_[j].noise));
    add(i, j, false, weight);
    if (reversedWeight_) add(i, j, true, weight.times(reversedWeight_));
  }

  template <typename Add>
  void visitAll(Budget& budget, Add add) const {
    for (std::size_t i = 0; i < left_.size(); ++i) {
      if (reversedWeight_) budget.spend(right_.size(), 0);  // skipping takes time too
      for (std::size_t j = 0; j < right_.size(); ++j) visit(i, j, add);
    }
  }

 private:
  const Terms &a_, &b_;
  int reversedWeight_;
  Scratch<Outline> left_, right_;
};

}  // namespace

Terms product(const Terms& a, const Terms& b, int reversedWeight, const Alphabet& alphabet, Rules& rules,
              Budget& budget) {
  if (a.size() == 0 || b.size() == 0) return {};
  budget.requireWork(double(a.size()) * double(b.size()));
  const Pairs pairs(a, b, reversedWeight, alphabet);
  WordProduct multiply(alphabet, rules, budget);
  const auto adderTo = [&](TermSum& sum) {
    return [&](std::size_t i, std::size_t j, bool isReversed, const Coefficient& weight) {
      multiply.addTo(sum, isReversed ? b.word(j) : a.word(i), isReversed ? a.word(i) : b.word(j), weight);
    };
  };
  requireRoomForProduct(a.size(), b.size(), budget,
                        [&](TermSum& sum, std::size_t i, std::size_t j) { pairs.visit(i, j, adderTo(sum)); });

  const std::size_t expected = std::min<std::size_t>(
      a.size() * b.size() / (reversedWeight ? pairsPerCommutatorTerm : 1), mostExpectedTerms);
  if (FermionMasks::suits(alphabet)) {
    FermionMasks sum(alphabet, expected, budget);
    const auto left = sum.factorsOf(a), right = sum.factorsOf(b);
    pairs.visitAll(budget, [&](std::size_t i, std::size_t j, bool isReversed, const Coefficient& weight) {
      sum.addProduct(isReversed ? right[j] : left[i], isReversed ? left[i] : right[j], weight);
    });
    return sum.terms();
  }
  TermSum sum(budget);
  const std::size_t length = a.letterCount() / a.size() + b.letterCount() / b.size() + 2;
  sum.expect(expected, expected * std::min(length, longestExpectedWord));
  pairs.visitAll(budget, adderTo(sum));
  return sum.take();
}

}  // namespace fockspace::algebra
