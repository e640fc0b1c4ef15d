#include "basis/move.hpp"

#include <algorithm>
#include <map>

namespace fockspace {

Amplitude::Amplitude(Terms terms) : terms_(std::move(terms)), isReal_(areReal(terms_)) {
  for (const Term& term : terms_) {
    Product product{0, 0, term.coefficient, 0};
    for (const Factor& factor : term.factors) {
      if (factor->support > 1) {
        lookups_.push_back({factor->bits, factor->start, factor->values.data()});
        continue;
      }
      const auto only = std::ranges::find_if(factor->values, [](Complex value) { return value != 0.0; });
      product.mask |= factor->bits;
      product.bits |= State(only - factor->values.begin()) << factor->start;
      product.coefficient *= *only;
    }
    product.endOfLookups = lookups_.size();
    products_.push_back(product);
    neededMask &= product.mask & ~(product.bits ^ products_[0].bits);
    neededBits = products_[0].bits & neededMask;
  }
}

Shifts shiftsOf(const Term& term) {
  Shifts shifts;
  for (const Factor& factor : term.factors) {
    if (factor->shift != 0) shifts.emplace_back(factor->mode, factor->shift);
  }
  return shifts;
}

State signMaskOf(const Term& term, const Space& space, const std::vector<State>& preceding) {
  State mask = 0;
  for (const Factor& factor : term.factors) {
    if (factor->shift != 0 && (factor->bits & space.fermions)) mask ^= preceding[factor->mode];
  }
  return mask & space.fermions;
}

Move toMove(Terms terms, State signMask) {
  State delta = 0;
  for (const Factor& factor : terms[0].factors) delta += State(std::int64_t(factor->shift)) << factor->start;
  Shifts shifts = shiftsOf(terms[0]);
  return {std::move(shifts), delta, signMask, Amplitude(std::move(terms))};
}

Moves toMoves(const Terms& terms, const Space& space) {
  space.requireNarrow("Following single states");
  std::map<Shifts, Terms> groups;
  for (const Term& term : terms) groups[shiftsOf(term)].push_back(term);
  std::vector<State> below;
  for (const Mode& mode : space.modes) below.push_back(mode.bits() - 1);
  Moves moves;
  for (auto& [shifts, group] : groups) {
    const State signMask = signMaskOf(group[0], space, below);
    moves.push_back(toMove(std::move(group), signMask));
  }
  return moves;
}

}  // namespace fockspace
