// Products of fermionic polynomials on up to 64 modes, where a word is two bit masks. This is the Wick
// expansion of ladder_product.hpp, with each count of exchanges taken as the parity of a mask.
#pragma once

#include "algebra/alphabet.hpp"
#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

class FermionMasks {
 public:
  using Mask = std::uint64_t;

  struct Factor {
    Mask creators = 0, annihilators = 0;
    // Bit m tells whether an odd number of them lie below mode m.
    Mask creatorsBelow = 0, annihilatorsBelow = 0;
    std::uint32_t length = 0;
    bool hasOddCreators = false, hasOddAnnihilators = false;
  };

  static bool suits(const Alphabet& alphabet) {
    return alphabet.hasOnlyFermions() && alphabet.fermions().middle() <= 64;
  }

  FermionMasks(const Alphabet& alphabet, std::size_t expectedTerms, Budget& budget);

  Scratch<Factor> factorsOf(const Terms& terms) const;
  void addProduct(const Factor& left, const Factor& right, const Coefficient& coefficient);
  // The sum, in canonical order.
  Terms terms() const;

 private:
  struct Term {
    Mask creators, annihilators;
    Coefficient coefficient;
  };

  std::uint32_t& slotOf(Mask creators, Mask annihilators);
  void add(Mask creators, Mask annihilators, const Coefficient& coefficient);
  void grow();

  Ladder ladder_;
  Budget& budget_;
  Scratch<Term> terms_;
  Scratch<std::uint32_t> slots_;  // term + 1, or 0 if free
  std::size_t longest_ = 0;
};

}  // namespace fockspace::algebra
