// An operator as a sum of products of single-mode actions, |n> -> values[n] |n + shift>.
// The factors of a term ascend by mode, which fixes its fermionic sign.
#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "basis/space.hpp"

namespace fockspace {

using Complex = std::complex<double>;

struct LocalAction {
  LocalAction(const Space& space, int mode, int shift, std::vector<Complex> values);

  Complex at(State state) const { return values[(state & bits) >> start]; }

  int mode, start;
  State bits;
  int shift;
  std::vector<Complex> values;
  std::uint64_t digest;  // equal actions have equal digests
  bool isReal = true;
  double largest = 0;
  int support = 0;  // occupations with a value other than 0
};

using Factor = std::shared_ptr<const LocalAction>;

struct Term {
  Complex coefficient;
  std::vector<Factor> factors;
  std::uint32_t origin;  // position in the user's expression

  bool isReal() const;
  // A bound on its matrix elements.
  double magnitude() const;
  State bits() const;
  std::vector<std::uint64_t> digests() const;
  // The factors on the given bits, with coefficient 1.
  Term part(State bits) const;
};

using Terms = std::vector<Term>;

bool areReal(const Terms& terms);

// The sign that sorting the term's fermionic factors by `rank[mode]` gives.
double reorderingSign(const Term& term, const Space& space, const std::vector<int>& rank);

Terms transposed(const Terms& terms, const Space& space);
Terms adjoint(const Terms& terms, const Space& space);

}  // namespace fockspace
