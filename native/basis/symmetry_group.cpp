#include "basis/symmetry_group.hpp"

#include <algorithm>
#include <numbers>

#include "basis/basis.hpp"
#include "basis/term_comparison.hpp"

namespace fockspace {
namespace {

// They are searched one by one.
constexpr std::size_t mostAlike = 1024;

// The nearest n-th root of unity, exact on the axes.
Complex nearestRoot(Complex z, std::int64_t n) {
  const double turn = 2 * std::numbers::pi;
  const std::int64_t k = std::llround(std::arg(z) / turn * n);
  const Complex root = std::polar(1.0, turn * k / n);
  const bool isOnAxis = 4 * k % n == 0;
  return isOnAxis ? Complex(std::round(root.real()), std::round(root.imag())) : root;
}

// A product of many phases, less its rounding errors.
Complex cleaned(Complex z, std::size_t order) {
  const Complex root = nearestRoot(z, 2 * order);
  return std::abs(z - root) < 1e-15 * (100 + order) ? root : z / std::abs(z);
}

std::vector<int> motionOf(const ModeMap& map) {
  std::vector<int> motion = map.image;
  for (std::size_t m = 0; m < motion.size(); ++m) {
    if (map.isReversed[m]) motion[m] = ~motion[m];
  }
  return motion;
}

// For maps that move the occupations alike: U_a = ratio U_b, if that is constant on the sector.
std::optional<Complex> ratioOf(const ModeMap& a, const ModeMap& b,
                               const std::optional<ChargeLattice>& lattice) {
  if (a.phases.empty() && b.phases.empty()) return 1;
  std::vector<Complex> ratios(a.image.size());
  for (std::size_t m = 0; m < ratios.size(); ++m) ratios[m] = a.phase(m) * std::conj(b.phase(m));
  return lattice->constantValue(ratios);
}

[[noreturn]] void refuseOrder() {
  throw Error("LIMIT_EXCEEDED", "The symmetries generate more than " +
                                    std::to_string(SymmetryGroup::maxOrder) + " elements. Use a subgroup.");
}

[[noreturn]] void refusePhases() {
  throw Error("LIMIT_EXCEEDED",
              "The symmetries generate more than " + std::to_string(mostAlike) +
                  " elements that only multiply by phases. Put the charges that these phases "
                  "count into fix.");
}

[[noreturn]] void refuseEigenvalue(std::size_t generator) {
  throw Error(
      "INVALID_SYMMETRY",
      "No character of the group has these eigenvalues. A symmetry of order n needs an n-th root of "
      "unity, or with phases or particleHole an n-th root of the constant U^n. Symmetries that do not "
      "commute allow fewer: with a reflection, the momentum must be 0 or π.",
      generator);
}

Cycle cycleOf(const ModeMap& map, const Space& space, const std::optional<ChargeLattice>& lattice) {
  const ModeMap identity = ModeMap::identity(space.size());
  MapProduct power{map, 1};
  for (std::size_t order = 1, returns = 0; order <= SymmetryGroup::maxOrder; ++order) {
    if (power.map.image == identity.image && power.map.isReversed == identity.isReversed) {
      if (const auto value = ratioOf(power.map, identity, lattice))
        return {order, cleaned(power.factor * *value, order)};
      if (++returns > mostAlike) refusePhases();
    }
    const Complex before = power.factor;
    power = product(map, power.map, space);
    power.factor *= before;
  }
  refuseOrder();
}

// The same condition on the image of a state.
Charge mapped(const ModeMap& map, const Space& space, const Charge& charge) {
  Charge result = charge;
  for (int mode = 0; mode < space.size(); ++mode) {
    result.weights[map.image[mode]] = map.isReversed[mode] ? -charge.weights[mode] : charge.weights[mode];
    if (map.isReversed[mode]) result.value -= charge.weights[mode] * (space.modes[mode].dim - 1);
  }
  return result;
}

// Also with both sides negated, as a spin flip leaves Sz = 0.
bool isSameCondition(const Charge& a, const Charge& b) {
  const auto isMultiple = [&](std::int64_t sign) {
    return a.value == sign * b.value &&
           std::ranges::equal(a.weights, b.weights, [&](auto x, auto y) { return x == sign * y; });
  };
  return a.modulus == b.modulus && (isMultiple(1) || isMultiple(-1));
}

}  // namespace

Cycle cycleOf(const ModeMap& map, const Space& space, const std::vector<Charge>& charges) {
  std::optional<ChargeLattice> lattice;
  if (!map.phases.empty()) lattice.emplace(space.size(), charges);
  return cycleOf(map, space, lattice);
}

// A sector is invariant if and only if adding the images of its constraints removes no state.
bool keepsSector(const ModeMap& map, const Space& space, const Constraints& constraints,
                 const Context& context) {
  const auto count = [&](const Constraints& some) { return Sector(space, some).estimatedSize(context); };
  Constraints both = constraints;
  for (const Charge& charge : constraints.charges) {
    const Charge image = mapped(map, space, charge);
    const auto isImage = [&](const Charge& known) { return isSameCondition(known, image); };
    if (std::ranges::none_of(constraints.charges, isImage)) both.charges.push_back(image);
  }
  for (const Limit& limit : constraints.limits) {
    const Limit image{mapped(map, space, limit.upper), limit.span};
    const auto isImage = [&](const Limit& known) {
      return known.upper.weights == image.upper.weights && known.upper.value == image.upper.value &&
             known.span == image.span;
    };
    if (std::ranges::none_of(constraints.limits, isImage)) both.limits.push_back(image);
  }
  for (const Forbid& forbid : constraints.forbids) {
    const Terms image = mapped(map, space, forbid.value.terms());
    State bits = 0;
    for (const Term& term : image) bits |= term.bits();
    const auto isImage = [&](const Forbid& f) {
      return f.bits == bits && !findDifference(f.value.terms(), image);
    };
    if (std::ranges::none_of(constraints.forbids, isImage)) both.forbid(image);
  }
  const bool hasSameForbids = both.forbids.size() == constraints.forbids.size();
  const bool hasSameLimits = both.limits.size() == constraints.limits.size();
  if (hasSameForbids && hasSameLimits && both.charges.size() == constraints.charges.size()) return true;
  const bool chargesSuffice = hasSameForbids && count({both.charges, {}, both.limits}) ==
                                                    count({constraints.charges, {}, constraints.limits});
  return chargesSuffice || count(both) == count(constraints);
}

SymmetryGroup::SymmetryGroup(std::vector<Symmetry> generators, const Space& space,
                             const std::vector<Charge>& charges)
    : generators_(std::move(generators)), charges_(charges) {
  if (std::ranges::any_of(generators_, [](const Symmetry& g) { return !g.map.phases.empty(); }))
    lattice_.emplace(space.size(), charges);
  for (std::size_t g = 0; g < generators_.size(); ++g) {
    Complex& eigenvalue = generators_[g].character;
    const auto [order, constant] = cycleOf(generators_[g].map, space, lattice_);
    const Complex first = std::polar(1.0, std::arg(constant) / order);
    const Complex exact = cleaned(first * nearestRoot(eigenvalue / first, order), order);
    if (!(std::abs(eigenvalue - exact) < phaseNoise)) refuseEigenvalue(g);
    eigenvalue = exact;
  }
  add({ModeMap::identity(space.size()), 1});
  for (std::size_t known = 0; known < elements_.size(); ++known) {
    for (std::size_t g = 0; g < generators_.size(); ++g) {
      auto [map, factor] = product(generators_[g].map, elements_[known].map, space);
      const Complex character = generators_[g].character * elements_[known].character * std::conj(factor);
      if (const auto earlier = eigenvalueOf(map)) {
        if (!(std::abs(*earlier - character) < phaseNoise)) refuseEigenvalue(g);
      } else {
        add({std::move(map), character});
      }
    }
  }
  for (Symmetry& element : elements_) element.character = cleaned(element.character, elements_.size());
}

void SymmetryGroup::add(Symmetry element) {
  std::vector<std::size_t>& alike = positions_[motionOf(element.map)];
  if (alike.size() == mostAlike) refusePhases();
  if (elements_.size() == maxOrder) refuseOrder();
  alike.push_back(elements_.size());
  elements_.push_back(std::move(element));
}

std::optional<Complex> SymmetryGroup::eigenvalueOf(const ModeMap& map) const {
  const auto alike = positions_.find(motionOf(map));
  if (alike == positions_.end()) return std::nullopt;
  std::optional<ChargeLattice> forThisMap;
  if (!lattice_ && !map.phases.empty()) forThisMap.emplace(map.image.size(), charges_);
  for (const std::size_t position : alike->second) {
    if (const auto ratio = ratioOf(map, elements_[position].map, lattice_ ? lattice_ : forThisMap))
      return *ratio * elements_[position].character;
  }
  return std::nullopt;
}

bool SymmetryGroup::isReal() const {
  return std::ranges::all_of(generators_,
                             [](const Symmetry& g) { return g.character.imag() == 0 && g.map.isReal(); });
}

}  // namespace fockspace
