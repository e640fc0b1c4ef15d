#include "kernels/conservation.hpp"

#include <algorithm>
#include <numeric>

#include "basis/symmetry_group.hpp"
#include "basis/term_comparison.hpp"
#include "wide/wide_leaks.hpp"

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

// The terms that might break a charge.
Terms suspectsOf(const Terms& terms, const std::vector<Charge>& charges,
                 const std::vector<Charge>& ofSource) {
  std::vector<const Charge*> known;
  for (const Charge& charge : charges) {
    const auto same = std::ranges::find_if(ofSource, [&](const Charge& other) {
      return other.weights == charge.weights && charge.reduced(other.modulus) == 0;
    });
    known.push_back(same == ofSource.end() ? nullptr : &*same);
  }
  Terms suspects;
  for (const Term& term : terms) {
    const Shifts shifts = shiftsOf(term);
    bool isSafe = true;
    for (std::size_t q = 0; isSafe && q < charges.size(); ++q)
      isSafe = known[q] &&
               charges[q].reduced(known[q]->value + charges[q].changeBy(shifts) - charges[q].value) == 0;
    if (!isSafe) suspects.push_back(term);
  }
  return suspects;
}

Error breaksCharge(std::uint32_t origin) {
  return Error("NOT_CONSERVED",
               "The operator leaves the sector: it does not conserve a quantity in fix. Fix only conserved "
               "quantities, or name the sector that it leads to with the option 'to'.",
               origin);
}

Error leavesList(std::uint32_t origin, const std::string& from, const std::string& to) {
  return Error("NOT_CONSERVED",
               "The operator takes the state " + from + " to " + to + ", which is not in the list.", origin);
}

std::uint32_t actingTerm(const Move& move, State state) {
  const auto acts = [&](const Term& term) { return Amplitude({term})(state) != 0.0; };
  return std::ranges::find_if(move.amplitude.terms(), acts)->origin;
}

// scan(begin, end) over all states. In a scattered order, a leak shows within the first few ranges.
template <typename Scan>
void scanScattered(std::size_t size, std::size_t trialsPerState, const Context& context, Scan scan) {
  const std::size_t grain = 1 + trialsPerRange / std::max<std::size_t>(trialsPerState, 1),
                    ranges = (size + grain - 1) / grain;
  std::size_t stride = 1 + ranges * goldenSection;
  while (ranges > 0 && std::gcd(stride, ranges) != 1) ++stride;
  const auto scanRange = [&](std::size_t k) {
    const std::size_t begin = std::size_t(__uint128_t(k) * stride % ranges) * grain;
    scan(begin, std::min(size, begin + grain));
  };
  const std::size_t serial = std::min(ranges, serialRanges);
  for (std::size_t k = 0; k < serial; ++k) scanRange(k);
  context.parallelFor(ranges - serial, [&](std::size_t k, int) { scanRange(serial + k); });
}

// A move that could leave the target may still vanish on the source, so the states decide.
void scanForLeaks(const Terms& terms, const StateTable& source, const Basis& to, const StateTable* list,
                  const Context& context) {
  const Moves suspects = toMoves(terms, to.space());
  const auto scan = [&](std::size_t, Representative representative) {
    const State state = representative.state;
    for (const Move& move : suspects) {
      if (move.at(state) == 0.0) continue;
      for (const Charge& charge : to.sector().constraints().charges) {
        if (charge.reduced(charge.of(state, to.space()) + charge.changeBy(move.shifts) - charge.value))
          throw breaksCharge(actingTerm(move, state));
      }
      if (list && list->locate(state + move.delta).amplitude == 0.0)
        throw leavesList(actingTerm(move, state), std::to_string(state), std::to_string(state + move.delta));
    }
  };
  scanScattered(source.size(), suspects.size(), context,
                [&](std::size_t begin, std::size_t end) { source.forEach(begin, end, scan); });
}

void scanForWideLeaks(const Terms& terms, const StateTable& source, const Basis& to, const StateTable* list,
                      const Context& context) {
  const WideLeaks leaks(terms, source, to, list, context);
  scanScattered(source.size(), leaks.mostTrials(), context, [&](std::size_t begin, std::size_t end) {
    if (const auto leak = leaks.find(begin, end))
      throw leak->from.empty() ? breaksCharge(leak->origin) : leavesList(leak->origin, leak->from, leak->to);
  });
}

}  // namespace

void requireConservation(const Monomials& monomials, const Terms& terms, const Basis& from, const Basis& to,
                         const Context& context) {
  const Space& space = from.space();
  const bool isToList = !to.spansSector() && !to.symmetries();
  const auto& charges = to.sector().constraints().charges;
  if (isToList || !charges.empty()) {
    const bool hasOpenModes = std::ranges::any_of(space.modes, &Mode::isOpen);
    Terms suspects = hasOpenModes ? toTerms(monomials, space, context, OpenModes::overflow) : terms;
    if (!isToList) suspects = suspectsOf(suspects, charges, from.sector().constraints().charges);
    if (!suspects.empty()) {
      const auto source = from.symmetries() ? from.sector().table(context) : from.table(context);
      const auto scan = space.isWide() ? scanForWideLeaks : scanForLeaks;
      scan(suspects, *source, to, isToList ? to.table(context).get() : nullptr, context);
    }
  }
  if (to.symmetries()) requireCovariance(terms, from, to);
}

}  // namespace fockspace
