#include "basis/charge_lattice.hpp"

#include <algorithm>

#include "basis/mode_map.hpp"

namespace fockspace {
namespace {

// sum += a b
void addProduct(std::int64_t& sum, std::int64_t a, std::int64_t b) {
  std::int64_t product;
  if (__builtin_mul_overflow(a, b, &product) || __builtin_add_overflow(sum, product, &sum))
    throw Error("LIMIT_EXCEEDED", "The weights in fix are too large for a symmetry with phases.");
}

}  // namespace

ChargeLattice::ChargeLattice(int modes, const std::vector<Charge>& charges) {
  for (int mode = 0; mode < modes; ++mode) steps_.push_back({{mode, 1}});
  for (const Charge& charge : charges) impose(charge);
}

// Euclid's algorithm leaves one step that changes the charge. It leads to the wanted value, and is then given
// up.
void ChargeLattice::impose(const Charge& charge) {
  const auto chargeOf = [&](const Occupations& occupations) {
    std::int64_t sum = 0;
    for (const auto& [mode, n] : occupations) addProduct(sum, charge.weights[mode], n);
    return sum;
  };
  const auto addMultiple = [](Occupations& to, std::int64_t factor, const Occupations& step) {
    for (const auto& [mode, n] : step) addProduct(to[mode], factor, n);
    std::erase_if(to, [](const auto& entry) { return entry.second == 0; });
  };
  // The modulus is a change of the charge that needs no step.
  Occupations pivot;
  std::int64_t pivotChange = charge.modulus;
  for (Occupations& step : steps_) {
    for (std::int64_t change = chargeOf(step); change != 0;) {
      if (pivotChange != 0) {
        addMultiple(step, -(change / pivotChange), pivot);
        change %= pivotChange;
      }
      if (change == 0) break;
      std::swap(step, pivot);
      std::swap(change, pivotChange);
    }
  }
  std::erase_if(steps_, [](const Occupations& step) { return step.empty(); });
  if (pivotChange != 0) addMultiple(solution_, (charge.value - chargeOf(solution_)) / pivotChange, pivot);
}

std::optional<Complex> ChargeLattice::constantValue(const std::vector<Complex>& phases) const {
  const auto valueAt = [&](const Occupations& occupations) {
    Complex value = 1;
    for (const auto& [mode, n] : occupations) value *= unitPower(phases[mode], n);
    return value;
  };
  const auto changesIt = [&](const Occupations& step) {
    return !(std::abs(valueAt(step) - 1.0) < phaseNoise);
  };
  if (std::ranges::any_of(steps_, changesIt)) return std::nullopt;
  return valueAt(solution_);
}

}  // namespace fockspace
