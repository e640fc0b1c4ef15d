#include "basis/constraints.hpp"

#include <algorithm>

namespace fockspace {

std::int64_t Charge::of(State state, const Space& space) const {
  std::int64_t q = 0;
  for (int mode = 0; mode < space.size(); ++mode) q += weights[mode] * space.modes[mode].occupation(state);
  return q;
}

std::int64_t Charge::changeBy(const Shifts& shifts) const {
  std::int64_t change = 0;
  for (const auto& [mode, shift] : shifts) change += weights[mode] * shift;
  return change;
}

void Constraints::forbid(const Terms& diagonal) {
  State bits = 0;
  bool canCancel = false;
  for (const Term& term : diagonal) {
    if (!shiftsOf(term).empty()) {
      throw Error("INVALID_ARGUMENT", "An operator in forbid must be diagonal, but it changes the state.",
                  term.origin);
    }
    bits |= term.bits();
    canCancel |= !term.isReal() || (term.coefficient.real() < 0) != (diagonal[0].coefficient.real() < 0);
    for (const Factor& factor : term.factors) {
      canCancel |= std::ranges::any_of(factor->values, [](Complex value) { return value.real() < 0; });
    }
  }
  if (canCancel) {
    forbids.push_back({Amplitude(diagonal), bits});
  } else {
    for (const Term& term : diagonal) forbids.push_back({Amplitude({term}), term.bits()});
  }
}

}  // namespace fockspace
