#include "solvers/spectra/target_sectors.hpp"

#include <numbers>
#include <unordered_set>

#include "basis/listed_basis.hpp"
#include "basis/symmetric_basis.hpp"
#include "basis/term_comparison.hpp"
#include "runtime/growth_guard.hpp"
#include "solvers/observables/projection.hpp"
#include "wide/wide_lists.hpp"

namespace fockspace {
namespace {

using Operators = std::vector<Terms>;

// In the list and in the set of those that are known.
constexpr double bytesPerReachedState = 48;

std::shared_ptr<const Basis> reachedStates(const Basis& source, const Operators& operators,
                                           const Terms& hamiltonian, const Context& context) {
  const auto whole = std::make_shared<Sector>(source.space(), Constraints{});
  if (source.space().isWide())
    return listedBasis(whole, wideReachedList(source, operators, hamiltonian, context));
  GrowthGuard guard(context, "The list of states that the operators reach");
  std::vector<State> states;
  std::unordered_set<State> known;
  const auto follow = [&](const Moves& moves, State state) {
    for (const Move& move : moves) {
      const bool isNew = move.at(state) != 0.0 && known.insert(state + move.delta).second;
      if (isNew) states.push_back(state + move.delta);
      guard.add(isNew ? bytesPerReachedState : 0);
    }
  };
  const auto list = source.table(context);
  for (const Terms& terms : operators) {
    const Moves moves = toMoves(terms, source.space());
    list->forEach(0, list->size(),
                  [&](std::size_t, Representative representative) { follow(moves, representative.state); });
  }
  const Moves moves = toMoves(hamiltonian, source.space());
  for (std::size_t k = 0; k < states.size(); ++k) follow(moves, states[k]);
  std::ranges::sort(states);
  return listedBasis(whole, std::move(states), context);
}

Cycle cycleOn(const Basis& basis, const Symmetry& symmetry) {
  return cycleOf(symmetry.map, basis.space(), basis.sector().constraints().charges);
}

Complex rootOfUnity(std::size_t k, std::size_t order) {
  return std::polar(1.0, 2 * std::numbers::pi * (k % order) / order);
}

// O = Σ_m O_m with U O_m U† = firstRatio exp(2πi m / order) O_m. The result holds, for each m, the O_m that
// are not 0.
std::vector<Operators> harmonics(const Operators& operators, const Space& space, const ModeMap& map,
                                 Complex firstRatio, std::size_t order, const Context& context) {
  std::vector<Operators> parts(order);
  for (const Terms& terms : operators) {
    std::vector<Terms> powers{terms};
    while (powers.size() < order) powers.push_back(mapped(map, space, powers.back()));
    for (std::size_t m = 0; m < order; ++m) {
      context.checkpoint();
      Terms images;
      for (std::size_t p = 0; p < order; ++p) {
        const Complex factor =
            std::conj(unitPower(firstRatio, p) * rootOfUnity(m * p, order)) / double(order);
        for (const Term& term : powers[p]) images.emplace_back(term).coefficient *= factor;
      }
      // A flipped Sz is another factor than Sz, so only a comparison of operators shows that they cancel.
      Terms part = collected(images);
      if (findDifference(part, {})) parts[m].push_back(std::move(part));
    }
  }
  return parts;
}

// Operators that lead into one eigenspace of each of some symmetries.
struct Branch {
  Operators operators;
  std::vector<Symmetry> generators;  // with the target's eigenvalues
};

// The branch split by the eigenvalues of one more symmetry, or as it is if that would undo an earlier split,
// as a reflection does to most momenta.
std::vector<Branch> split(const Branch& branch, const Symmetry& symmetry, const Basis& source,
                          const Sector& target, const Context& context) {
  const Cycle before = cycleOn(source, symmetry), after = cycleOn(target, symmetry);
  const Complex firstRatio = std::polar(1.0, std::arg(after.constant / before.constant) / before.order);
  std::vector<Operators> parts =
      harmonics(branch.operators, source.space(), symmetry.map, firstRatio, before.order, context);
  std::vector<Branch> branches;
  for (std::size_t m = 0; m < parts.size(); ++m) {
    if (parts[m].empty()) continue;
    for (const Symmetry& earlier : branch.generators) {
      const Complex ratio = earlier.character / *source.symmetries()->eigenvalueOf(earlier.map);
      for (const Terms& part : parts[m]) {
        if (!isCovariant(part, source.space(), earlier, ratio)) return {branch};
      }
    }
    branches.push_back({std::move(parts[m]), branch.generators});
    branches.back().generators.emplace_back(symmetry).character *= firstRatio * rootOfUnity(m, parts.size());
  }
  return branches;
}

std::vector<Branch> splitBySymmetries(Operators operators, const Basis& source, const Sector& target,
                                      const Context& context) {
  std::vector<Branch> branches{{std::move(operators), {}}};
  if (!source.symmetries()) return branches;
  std::vector<Symmetry> generators = source.symmetries()->generators();
  std::ranges::stable_sort(generators, std::greater{},
                           [&](const Symmetry& g) { return cycleOn(source, g).order; });
  for (const Symmetry& symmetry : generators) {
    // A spin flip, for one, keeps only the sector with Sz = 0.
    if (!keepsSector(symmetry.map, target.space(), target.constraints(), context)) continue;
    std::vector<Branch> finer;
    for (const Branch& branch : branches)
      std::ranges::move(split(branch, symmetry, source, target, context), std::back_inserter(finer));
    branches = std::move(finer);
  }
  return branches;
}

// The parts of the operators, by the values that they give to the charges.
std::map<std::vector<std::int64_t>, Operators> splitByCharges(const Operators& operators,
                                                              const std::vector<Charge>& charges) {
  std::map<std::vector<std::int64_t>, Operators> parts;
  for (std::size_t k = 0; k < operators.size(); ++k) {
    for (const Term& term : operators[k]) {
      std::vector<std::int64_t> values;
      for (const Charge& charge : charges)
        values.push_back(charge.reduced(charge.value + charge.changeBy(shiftsOf(term))));
      parts.try_emplace(values, operators.size()).first->second[k].push_back(term);
    }
  }
  return parts;
}

bool isSource(const Branch& branch, const Basis& source) {
  const SymmetryGroup* group = source.symmetries();
  return branch.generators.size() == (group ? group->generators().size() : 0) &&
         std::ranges::all_of(branch.generators, [&](const Symmetry& g) {
           return std::abs(g.character - *group->eigenvalueOf(g.map)) < phaseNoise;
         });
}

}  // namespace

Bases targetSectors(const std::shared_ptr<const Basis>& source, const Operators& operators,
                    const Terms& hamiltonian, const Context& context) {
  if (!source->spansSector() && !source->symmetries())
    return {reachedStates(*source, operators, hamiltonian, context)};
  Bases targets;
  for (auto& [values, parts] : splitByCharges(operators, source->sector().constraints().charges)) {
    Constraints constraints = source->sector().constraints();
    bool hasSameCharges = true;
    for (std::size_t q = 0; q < values.size(); ++q) {
      hasSameCharges &= constraints.charges[q].value == values[q];
      constraints.charges[q].value = values[q];
    }
    const auto sector = std::make_shared<Sector>(source->space(), std::move(constraints));
    if (sector->estimatedSize(context) == 0) continue;
    for (Branch& branch : splitBySymmetries(std::move(parts), *source, *sector, context)) {
      if (hasSameCharges && isSource(branch, *source)) {
        targets.push_back(source);
      } else if (branch.generators.empty()) {
        targets.push_back(sector);
      } else {
        targets.push_back(symmetricBasis(sector, std::move(branch.generators), context));
      }
    }
  }
  return targets;
}

}  // namespace fockspace
