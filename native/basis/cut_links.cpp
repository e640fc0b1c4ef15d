#include "basis/cut_links.hpp"

#include <algorithm>

namespace fockspace {
namespace {

// Costs of crossing the cut, in units of a move.
constexpr double diagonalTermCost = 0.1;
constexpr double forbidCost = 8;  // each splits every block

Links forbidLinks(const Constraints& constraints) {
  Links links;
  for (const Forbid& forbid : constraints.forbids) links[forbid.bits] = forbidCost;
  return links;
}

// Modes with the same charges, such as all spin-up ones, tend to hop among themselves.
void linkSpecies(const Space& space, const Constraints& constraints, Links& links) {
  std::map<std::vector<std::int64_t>, State> species;
  for (int mode = 0; mode < space.size(); ++mode) {
    std::vector<std::int64_t> weights;
    for (const Charge& charge : constraints.charges) weights.push_back(charge.weights[mode]);
    species[weights] |= space.modes[mode].bits();
  }
  if (species.size() < 2) return;
  for (const auto& [weights, bits] : species) links[bits] += 1;
}

// Modes on the boundary vary slowest, so that a crossing move acts on long runs of rows and columns. Their
// neighbours follow, so that most moves connect nearby ones.
void sortFromBoundary(std::vector<int>& modes, const Space& space, const Links& links) {
  const State otherHalf = ~space.bitsOf(modes);
  State placed = 0;
  for (auto next = modes.begin(); next != modes.end(); ++next) {
    std::vector<std::pair<double, double>> ties(space.size());
    for (auto mode = next; mode != modes.end(); ++mode) {
      for (const auto& [bits, cost] : links) {
        if (!(bits & space.modes[*mode].bits())) continue;
        if (bits & otherHalf) ties[*mode].first += cost;
        if (bits & placed) ties[*mode].second += cost;
      }
    }
    const auto closest =
        std::ranges::max_element(next, modes.end(), {}, [&](int mode) { return ties[mode]; });
    std::rotate(next, closest, closest + 1);
    placed |= space.modes[*next].bits();
  }
}

}  // namespace

CutLinks linksOfSector(const Space& space, const Constraints& constraints) {
  CutLinks links{forbidLinks(constraints), {}};
  linkSpecies(space, constraints, links.all);
  return links;
}

CutLinks linksOfMoves(const Constraints& constraints, const Moves& moves) {
  CutLinks links{forbidLinks(constraints), {}};
  for (const Move& move : moves) {
    State bits = 0;
    for (const Term& term : move.amplitude.terms()) {
      bits |= term.bits();
      if (move.shifts.empty()) links.all[term.bits()] += diagonalTermCost;
    }
    if (!move.shifts.empty()) {
      links.all[bits] += 1;
      links.ofMoves[bits] += 1;
    }
  }
  return links;
}

// A tile of columns should stay in cache, so the columns are the smaller side.
State columnSide(const Bisection& bisection, State side) {
  if (!(side & 1)) side = ~side;
  return bisection.entropy(side) > bisection.entropy(~side) + 1 ? ~side : side;
}

Cut cutAlong(const Space& space, State columnBits, const Links& ofMoves, const Context& context) {
  Cut cut;
  for (int mode = space.size(); mode-- > 0;) {
    std::vector<int>& half = space.modes[mode].bits() & columnBits ? cut.columnModes : cut.rowModes;
    half.push_back(mode);
  }
  if (ofMoves.empty()) return cut;
  for (auto* half : {&cut.rowModes, &cut.columnModes}) {
    context.checkpoint();
    sortFromBoundary(*half, space, ofMoves);
  }
  return cut;
}

}  // namespace fockspace
