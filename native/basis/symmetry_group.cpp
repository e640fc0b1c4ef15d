#include "basis/symmetry_group.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "basis/basis.hpp"
#include "basis/term_comparison.hpp"

namespace fockspace {
namespace {

Symmetry product(const Symmetry& a, const Symmetry& b) {
  Symmetry result{b.image, a.flip != b.flip, a.character * b.character};
  for (int& mode : result.image) mode = a.image[mode];
  return result;
}

// The nearest n-th root of unity, exact on the axes.
Complex nearestRoot(Complex z, std::int64_t n) {
  const double turn = 2 * std::numbers::pi;
  const std::int64_t k = std::llround(std::arg(z) / turn * n);
  const Complex root = std::polar(1.0, turn * k / n);
  const bool isOnAxis = 4 * k % n == 0;
  return isOnAxis ? Complex(std::round(root.real()), std::round(root.imag())) : root;
}

// The same condition on the image of a state.
Charge permuted(const Charge& charge, const Space& space, const Symmetry& symmetry) {
  Charge result = charge;
  for (int mode = 0; mode < space.size(); ++mode) {
    const bool isFlipped = symmetry.flip && space.modes[mode].kind == ModeKind::spin;
    result.weights[symmetry.image[mode]] = isFlipped ? -charge.weights[mode] : charge.weights[mode];
    if (isFlipped) result.value -= charge.weights[mode] * (space.modes[mode].dim - 1);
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

SymmetryGroup::SymmetryGroup(std::vector<Symmetry> generators) : generators_(std::move(generators)) {
  Symmetry identity{std::vector<int>(generators_[0].image.size()), false, 1};
  std::iota(identity.image.begin(), identity.image.end(), 0);
  positions_[{identity.image, false}] = 0;
  elements_.push_back(std::move(identity));
  for (std::size_t known = 0; known < elements_.size(); ++known) {
    for (std::size_t g = 0; g < generators_.size(); ++g) {
      Symmetry next = product(generators_[g], elements_[known]);
      const auto [entry, isNew] = positions_.try_emplace({next.image, next.flip}, elements_.size());
      if (isNew) {
        elements_.push_back(std::move(next));
      } else if (!(std::abs(elements_[entry->second].character - next.character) < characterNoise)) {
        throw Error(
            "INVALID_SYMMETRY",
            "No character of the group has these eigenvalues. A symmetry of order n needs an n-th root "
            "of unity, and symmetries that do not commute allow fewer: with a reflection, the momentum "
            "must be 0 or π.",
            g);
      }
    }
    if (elements_.size() > maxOrder) {
      throw Error("LIMIT_EXCEEDED", "The symmetries generate more than " + std::to_string(maxOrder) +
                                        " elements. Use a subgroup.");
    }
  }
  for (Symmetry& element : elements_) element.character = nearestRoot(element.character, elements_.size());
  for (Symmetry& generator : generators_) generator.character = find(generator)->character;
}

const Symmetry* SymmetryGroup::find(const Symmetry& symmetry) const {
  const auto entry = positions_.find({symmetry.image, symmetry.flip});
  return entry == positions_.end() ? nullptr : &elements_[entry->second];
}

bool SymmetryGroup::isReal() const {
  return std::ranges::all_of(generators_, [](const Symmetry& g) { return g.character.imag() == 0; });
}

// A sector is invariant if and only if adding the images of its constraints removes no state.
void SymmetryGroup::requireInvariance(const Space& space, const Constraints& constraints,
                                      const Context& context) const {
  const auto count = [&](const Constraints& some) { return Sector(space, some).estimatedSize(context); };
  for (std::size_t g = 0; g < generators_.size(); ++g) {
    const Symmetry& symmetry = generators_[g];
    Constraints both = constraints;
    for (const Charge& charge : constraints.charges) {
      const Charge image = permuted(charge, space, symmetry);
      const auto isImage = [&](const Charge& known) { return isSameCondition(known, image); };
      if (std::ranges::none_of(constraints.charges, isImage)) both.charges.push_back(image);
    }
    for (const Forbid& forbid : constraints.forbids) {
      const Terms image = permuted(forbid.value.terms(), space, symmetry.image, symmetry.flip);
      State bits = 0;
      for (const Term& term : image) bits |= term.bits();
      const auto isImage = [&](const Forbid& f) {
        return f.bits == bits && !findDifference(f.value.terms(), image);
      };
      if (std::ranges::none_of(constraints.forbids, isImage)) both.forbid(image);
    }
    const bool hasSameForbids = both.forbids.size() == constraints.forbids.size();
    if (hasSameForbids && both.charges.size() == constraints.charges.size()) continue;
    const bool chargesSuffice =
        hasSameForbids && count({both.charges, {}}) == count({constraints.charges, {}});
    if (chargesSuffice || count(both) == count(constraints)) continue;
    throw Error("INVALID_SYMMETRY",
                "A symmetry takes states out of the sector that fix and forbid select. A spin flip, for one, "
                "needs Sz = 0.",
                g);
  }
}

}  // namespace fockspace
