#include "kernels/two_body/terms.hpp"

namespace fockspace {
namespace {

// The factors ascend by mode. Their creators move to the left, and their annihilators end in descending
// order.
std::optional<TwoBodyTerm> normalOrdered(const Term& term) {
  TwoBodyTerm result{0, 0, term.coefficient};
  for (const Factor& factor : term.factors) {
    if (factor->shift == 0 && factor->values[0] != 0.0) return std::nullopt;
    result.value *= factor->values[factor->shift > 0 ? 0 : 1];
    if (factor->shift >= 0) {
      result.value *= paritySign(result.annihilated);
      result.created |= factor->bits;
    }
    if (factor->shift <= 0) {
      result.value *= paritySign(result.annihilated);
      result.annihilated |= factor->bits;
    }
  }
  const int moved = countBits(result.created);
  if (moved > 2 || moved != countBits(result.annihilated)) return std::nullopt;
  return result;
}

}  // namespace

bool hasFermionsOnly(const Space& space) {
  return !space.isWide() && countBits(space.fermions) == space.size();
}

std::optional<TwoBodyTerms> TwoBodyTerms::fromTransposed(const Terms& transposedTerms, const Space& space) {
  if (!hasFermionsOnly(space)) return std::nullopt;
  TwoBodyTerms result;
  for (const Term& term : transposedTerms) {
    const std::optional<TwoBodyTerm> transposed = normalOrdered(term);
    if (!transposed) return std::nullopt;
    if (transposed->created == 0) {
      result.constant += transposed->value;
    } else {
      result.terms.push_back({transposed->annihilated, transposed->created, transposed->value});
    }
  }
  return result;
}

}  // namespace fockspace
