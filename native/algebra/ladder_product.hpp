// Products of normal-ordered words of fermions or of bosons, by Wick's theorem. For each mode,
//   a^q a†^p = Σ_k C(q,k) C(p,k) k! a†^(p-k) a^(q-k),
// and fermions add the sign of the permutation. The cost does not depend on the number of modes.
#pragma once

#include "algebra/alphabet.hpp"
#include "algebra/budget.hpp"

namespace fockspace::algebra {

// C(q,k) C(p,k) k!: the ways to pair k of q things with k of p others.
double pairings(std::uint32_t q, std::uint32_t p, std::uint32_t k);

class LadderProduct {
 public:
  LadderProduct(Ladder ladder, bool isFermionic, Budget& budget)
      : ladder_(ladder), isFermionic_(isFermionic), budget_(budget) {}

  // Valid until the next call.
  const Expansion& operator()(Word left, Word right);

 private:
  struct Halves {
    Word creators, annihilators;
  };

  // A mode that the left word annihilates and the right one creates.
  struct Contraction {
    Letter creator;
    std::uint32_t annihilators, creators;
    std::uint32_t fewest, most, taken;
  };

  Halves split(Word word) const;
  void findContractions(const Halves& left, const Halves& right);
  bool addContracted(const Halves& left, const Halves& right);
  bool addMerged(const Halves& left, const Halves& right, double weight);

  Ladder ladder_;
  bool isFermionic_;
  Budget& budget_;
  Scratch<Contraction> contractions_;
  Scratch<Letter> keptAnnihilators_, keptCreators_;
  Expansion result_;
};

}  // namespace fockspace::algebra
