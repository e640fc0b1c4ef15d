// A move holds the terms that shift the occupations alike. It takes a basis state s to at most one other:
//   |s> -> (-1)^|s & signMask| amplitude(s) |s + delta>.
#pragma once

#include <utility>

#include "basis/rounding.hpp"
#include "basis/term.hpp"

namespace fockspace {

// Σ coefficient Π values[occupation] over some terms, laid out for fast evaluation.
class Amplitude {
 public:
  explicit Amplitude(Terms terms = {});

  Complex operator()(State state) const {
    return isReal_ ? evaluate<double>(state) : evaluate<Complex>(state);
  }
  const Terms& terms() const { return terms_; }

  // The amplitude is 0 unless (state & neededMask) == neededBits.
  State neededMask = ~State(0), neededBits = 0;

 private:
  // Factors that allow one occupation only become a test of bits; the others are looked up.
  struct Product {
    State mask, bits;
    Complex coefficient;
    std::uint32_t endOfLookups;
  };
  struct Lookup {
    State bits;
    int start;
    const Complex* values;
  };

  template <typename Scalar>
  Scalar evaluate(State state) const {
    const auto narrow = [](Complex z) {
      if constexpr (std::is_same_v<Scalar, double>) {
        return z.real();
      } else {
        return z;
      }
    };
    Scalar sum = 0;
    double summed = 0;
    std::uint32_t k = 0;
    for (const Product& product : products_) {
      Scalar value = narrow(product.coefficient);
      for (; k < product.endOfLookups; ++k) {
        value *= narrow(lookups_[k].values[(state & lookups_[k].bits) >> lookups_[k].start]);
      }
      // A factor rather than a branch, which would be unpredictable.
      value *= double((state & product.mask) == product.bits);
      sum += value;
      summed += roughMagnitude(value);
    }
    return withoutRoundingNoise(sum, summed);
  }

  Terms terms_;
  std::vector<Product> products_;
  std::vector<Lookup> lookups_;
  bool isReal_;
};

// (mode, shift) for each mode whose occupation changes.
using Shifts = std::vector<std::pair<int, int>>;
Shifts shiftsOf(const Term& term);

struct Move {
  Complex at(State state) const {
    if ((state & amplitude.neededMask) != amplitude.neededBits) return 0;
    return amplitude(state) * paritySign(state & signMask);
  }

  Shifts shifts;
  State delta;  // modulo 2^64
  State signMask;
  Amplitude amplitude;
};

using Moves = std::vector<Move>;

// The moves of an operator on the states of `space`.
Moves toMoves(const Terms& terms, const Space& space);

// A move from terms that all shift alike.
Move toMove(Terms terms, State signMask);

// The fermions that a term's creators and annihilators pass, given for each mode those that precede it.
State signMaskOf(const Term& term, const Space& space, const std::vector<State>& preceding);

}  // namespace fockspace
