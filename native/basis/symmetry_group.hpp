// A group of mode permutations and spin flips, with a one-dimensional character χ.
// U c†(m) U† = c†(image[m]) and U|0> = |0>; a flip also takes each spin state |m> to |-m>.
#pragma once

#include <map>

#include "basis/constraints.hpp"
#include "runtime/context.hpp"

namespace fockspace {

// Characters that differ by more are different roots of unity.
constexpr double characterNoise = 1e-8;

struct Symmetry {
  std::vector<int> image;
  bool flip;
  Complex character;
};

class SymmetryGroup {
 public:
  static constexpr std::size_t maxOrder = 50000;

  // Throws INVALID_SYMMETRY unless the generators' eigenvalues extend to a character.
  explicit SymmetryGroup(std::vector<Symmetry> generators);

  const std::vector<Symmetry>& generators() const { return generators_; }
  // The identity comes first.
  const std::vector<Symmetry>& elements() const { return elements_; }
  // The element that acts like `symmetry`, or null.
  const Symmetry* find(const Symmetry& symmetry) const;
  bool isReal() const;

  // Throws INVALID_SYMMETRY unless each generator maps the states that meet the constraints onto themselves.
  void requireInvariance(const Space& space, const Constraints& constraints, const Context& context) const;

 private:
  std::vector<Symmetry> generators_, elements_;
  std::map<std::pair<std::vector<int>, bool>, std::size_t> positions_;
};

}  // namespace fockspace
