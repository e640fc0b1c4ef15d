#include "kernels/conservation.hpp"

#include <algorithm>
#include <numeric>

#include "basis/symmetry_group.hpp"
#include "basis/term_comparison.hpp"

namespace fockspace {
namespace {

constexpr std::size_t trialsPerRange = 65536;
// Tried before the threads are woken.
constexpr std::size_t serialRanges = 8;
// Steps of this part of the whole leave the smallest gaps.
constexpr double goldenSection = 0.618;

// U O U† = (χ_to / χ_from) O for each generator of the target's group.
void requireCovariance(const Terms& terms, const Basis& from, const Basis& to) {
  const auto& generators = to.symmetries()->generators();
  for (std::size_t g = 0; g < generators.size(); ++g) {
    const std::string name = "symmetries[" + std::to_string(g) + "]";
    const auto onSource =
        from.symmetries() ? from.symmetries()->eigenvalueOf(generators[g].map) : std::nullopt;
    if (!onSource) {
      throw Error("INVALID_SYMMETRY", "The target basis has " + name +
                                          ", which the source basis lacks. Leave it out of the target.");
    }
    const Complex ratio = generators[g].character / *onSource;
    const Terms image = mapped(generators[g].map, to.space(), terms);
    const auto culprit =
        findDifference(terms, image, std::conj(ratio), from.space(), from.sector().constraints().charges);
    if (!culprit) continue;
    throw Error("NOT_CONSERVED",
                &from == &to
                    ? "The operator breaks the symmetry " + name + " of the basis. Leave that symmetry out."
                    : "The operator does not lead to the target's eigenvalue of the symmetry " + name + ".",
                *culprit);
  }
}

// Whether the move reaches the charge's value from every state of the source.
bool alwaysReaches(const Move& move, const Charge& charge, const Constraints& source) {
  return std::ranges::any_of(source.charges, [&](const Charge& known) {
    return known.weights == charge.weights && charge.reduced(known.modulus) == 0 &&
           charge.reduced(known.value + charge.changeBy(move.shifts) - charge.value) == 0;
  });
}

[[noreturn]] void blame(const Move& move, State state, const std::string& message) {
  const Terms& terms = move.amplitude.terms();
  const auto acting =
      std::ranges::find_if(terms, [&](const Term& t) { return Amplitude({t})(state) != 0.0; });
  throw Error("NOT_CONSERVED", message, acting->origin);
}

// A move that could leave the target may still vanish on the source, so the states decide.
void scanForLeaks(const Moves& suspects, const StateTable& source, const Basis& to, const StateTable* list,
                  const Context& context) {
  const auto scan = [&](std::size_t, Representative representative) {
    for (const Move& move : suspects) {
      if (move.at(representative.state) == 0.0) continue;
      for (const Charge& charge : to.sector().constraints().charges) {
        if (charge.reduced(charge.of(representative.state, to.space()) + charge.changeBy(move.shifts) -
                           charge.value)) {
          blame(move, representative.state,
                "The operator leaves the sector: it does not conserve a quantity in fix. Fix only conserved "
                "quantities, or name the sector that it leads to with the option 'to'.");
        }
      }
      if (list && list->locate(representative.state + move.delta).amplitude == 0.0) {
        blame(move, representative.state,
              "The operator takes the state " + std::to_string(representative.state) + " to " +
                  std::to_string(representative.state + move.delta) + ", which is not in the list.");
      }
    }
  };
  // In a scattered order, a leak shows within the first few ranges.
  const std::size_t grain = 1 + trialsPerRange / suspects.size(),
                    ranges = (source.size() + grain - 1) / grain;
  std::size_t stride = 1 + ranges * goldenSection;
  while (ranges > 0 && std::gcd(stride, ranges) != 1) ++stride;
  const auto scanRange = [&](std::size_t k) {
    const std::size_t begin = std::size_t(__uint128_t(k) * stride % ranges) * grain;
    source.forEach(begin, std::min(source.size(), begin + grain), scan);
  };
  const std::size_t serial = std::min(ranges, serialRanges);
  for (std::size_t k = 0; k < serial; ++k) scanRange(k);
  context.parallelFor(ranges - serial, [&](std::size_t k, int) { scanRange(serial + k); });
}

}  // namespace

void requireConservation(const Monomials& monomials, const Terms& terms, const Basis& from, const Basis& to,
                         const Context& context) {
  const Space& space = from.space();
  const bool isToList = !to.spansSector() && !to.symmetries();
  const auto& charges = to.sector().constraints().charges;
  if (isToList || !charges.empty()) {
    const bool hasOpenModes = std::ranges::any_of(space.modes, &Mode::isOpen);
    Moves suspects =
        toMoves(hasOpenModes ? toTerms(monomials, space, context, OpenModes::overflow) : terms, space);
    std::erase_if(suspects, [&](const Move& move) {
      const auto isReached = [&](const Charge& q) {
        return alwaysReaches(move, q, from.sector().constraints());
      };
      return !isToList && std::ranges::all_of(charges, isReached);
    });
    if (!suspects.empty()) {
      const auto source = from.symmetries() ? from.sector().table(context) : from.table(context);
      scanForLeaks(suspects, *source, to, isToList ? to.table(context).get() : nullptr, context);
    }
  }
  if (to.symmetries()) requireCovariance(terms, from, to);
}

}  // namespace fockspace
