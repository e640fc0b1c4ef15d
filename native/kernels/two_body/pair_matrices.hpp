// V(a, b) of pair_kernel.hpp, as one dense matrix for each family of pairs.
#pragma once

#include "kernels/two_body/intermediates.hpp"
#include "kernels/two_body/two_body_kernel.hpp"

namespace fockspace {

class PairMatrices {
 public:
  // Finds the families. The matrices take no memory until they are asked for.
  PairMatrices(const TwoBodyProblem& problem, int particles);

  const std::vector<Family>& families() const { return families_; }
  // Null if V does not involve the pair.
  const Family* familyOf(State pair) const;
  // The numbers in an element: 2 if V is complex.
  std::size_t parts() const { return isComplex_ ? 2 : 1; }
  double bytes() const;

  // Row after row.
  std::vector<BothPrecisions> matrices() const;

 private:
  static constexpr std::uint32_t none = -1;
  struct Place {
    std::uint32_t family = none, member = 0;
  };

  static std::size_t numberOf(State pair) { return 64 * std::countr_zero(pair) + std::bit_width(pair) - 1; }

  // visit(a, b, value) for each contribution to V.
  template <typename Visit>
  void forEachElement(Visit visit) const;

  std::shared_ptr<const TwoBodyTerms> operation_;
  State modes_;
  int particles_;
  bool isComplex_ = false;
  std::vector<Family> families_;
  std::vector<Place> places_;  // by the number of a pair
};

}  // namespace fockspace
