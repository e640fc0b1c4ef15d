// Products of ordered words of spins, site by site. A spin 1/2 follows the Pauli table. A larger one obeys
//   (S+^p S-^q Sz^r)(S+^P S-^Q Sz^R)
//     = Σ_k C(q,k) C(P,k) k! S+^(p+P-k) S-^(q+Q-k) Π_{j<k} (q - P + 2Q - j - 2Sz) (Sz + P - Q)^r Sz^R,
// without the terms that hold S+ or S- more than 2S times.
#pragma once

#include "algebra/alphabet.hpp"
#include "algebra/budget.hpp"

namespace fockspace::algebra {

class SpinProduct {
 public:
  SpinProduct(const Alphabet& alphabet, Budget& budget) : alphabet_(alphabet), budget_(budget) {}

  // Valid until the next call.
  const Expansion& operator()(Word left, Word right);

 private:
  // The terms [begin, end) of `local_` are the product on a site that both words hold. It belongs before
  // position `at` of `unshared_`.
  struct SharedSite {
    std::size_t at, begin, end, chosen;
  };

  void multiplyHalf(Letter raising, Letter left, Letter right);
  void multiplyLarger(Letter raising, Word left, Word right);
  void combineSites(std::size_t maxLength);

  const Alphabet& alphabet_;
  Budget& budget_;
  Scratch<Letter> unshared_;
  Scratch<SharedSite> shared_;
  Scratch<double> polynomial_;
  Expansion local_, result_;
};

}  // namespace fockspace::algebra
