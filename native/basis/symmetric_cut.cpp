#include "basis/symmetric_cut.hpp"

#include <algorithm>
#include <set>

#include "basis/charge_graph.hpp"
#include "basis/cut_links.hpp"

namespace fockspace {
namespace {

// Of filling in the mirror image of a vector, in units of a move that crosses the cut.
constexpr double exchangeCost = 0.5;

// Each splits every block, and beyond this the blocks have too few rows.
constexpr int mostCrossingForbids = 4;

// The modes that some generators take into each other, by their bits. The lowest has the first colour.
struct ModeOrbit {
  State first, second;
};
using ModeOrbits = std::vector<ModeOrbit>;

// For the first generators, of which those marked in `exchanges` change the colour. Nothing if that cannot
// be.
std::optional<ModeOrbits> colouredOrbits(const Space& space, const SymmetryGroup& group,
                                         const std::vector<bool>& exchanges) {
  ModeOrbits orbits;
  std::vector<std::optional<bool>> isSecond(space.size());
  for (int seed = 0; seed < space.size(); ++seed) {
    if (isSecond[seed] || space.modes[seed].width == 0) continue;
    ModeOrbit& orbit = orbits.emplace_back();
    isSecond[seed] = false;
    std::vector<int> reached{seed};
    for (std::size_t k = 0; k < reached.size(); ++k) {
      const int mode = reached[k];
      (*isSecond[mode] ? orbit.second : orbit.first) |= space.modes[mode].bits();
      for (std::size_t g = 0; g < exchanges.size(); ++g) {
        const int image = group.generators()[g].map.image[mode];
        const bool colour = *isSecond[mode] != exchanges[g];
        if (!isSecond[image]) reached.push_back(image);
        if (isSecond[image].value_or(colour) != colour) return std::nullopt;
        isSecond[image] = colour;
      }
    }
  }
  return orbits;
}

// All colourings that begin with these choices, the one with a single colour first.
void collectColourings(const Space& space, const SymmetryGroup& group, std::vector<bool> exchanges,
                       std::vector<ModeOrbits>& found) {
  const auto orbits = colouredOrbits(space, group, exchanges);
  if (!orbits || orbits->empty()) return;
  if (exchanges.size() == group.generators().size()) return found.push_back(*orbits);
  for (const bool choice : {false, true}) {
    exchanges.push_back(choice);
    collectColourings(space, group, exchanges, found);
    exchanges.pop_back();
  }
}

// Bisects the graph in which each orbit is one vertex.
State sideOfWholeOrbits(const ModeOrbits& orbits, const Bisection& ofModes, const Links& links,
                        const Context& context) {
  Space vertices;
  std::vector<double> entropies;
  for (const ModeOrbit& orbit : orbits) {
    vertices.add(ModeKind::spin, 2, false);
    entropies.push_back(ofModes.entropy(orbit.first));
  }
  Links between;
  for (const auto& [bits, cost] : links) {
    State touched = 0;
    for (std::size_t k = 0; k < orbits.size(); ++k) touched |= State((orbits[k].first & bits) != 0) << k;
    between[touched] += cost;
  }
  const Bisection bisection(vertices, entropies, between);
  const State chosen = bisection.search(bisection.bestPrefix(), context);
  State side = 0;
  for (std::size_t k = 0; k < orbits.size(); ++k) side |= chosen >> k & 1 ? orbits[k].first : 0;
  return side;
}

// One colour of each orbit. The orbit whose choice matters most, given those before, chooses next.
State sideOfOneColourEach(ModeOrbits orbits, const Links& links) {
  State side = 0, placed = 0;
  const auto crossingWith = [&](State colour, State other) {
    double sum = 0;
    for (const auto& [bits, cost] : links) {
      const State known = bits & (placed | colour | other);
      if ((known & (side | colour)) && (known & ~(side | colour))) sum += cost;
    }
    return sum;
  };
  const auto gainOfSecond = [&](const ModeOrbit& orbit) {
    return crossingWith(orbit.first, orbit.second) - crossingWith(orbit.second, orbit.first);
  };
  while (!orbits.empty()) {
    const auto next =
        std::ranges::max_element(orbits, {}, [&](const ModeOrbit& o) { return std::abs(gainOfSecond(o)); });
    side |= gainOfSecond(*next) > 0 ? next->second : next->first;
    placed |= next->first | next->second;
    orbits.erase(next);
  }
  return side;
}

bool movesAny(const SymmetryGroup& group, const std::vector<int>& modes) {
  return std::ranges::any_of(group.generators(), [&](const Symmetry& g) {
    return std::ranges::any_of(modes, [&](int m) { return g.map.image[m] != m || g.map.isReversed[m]; });
  });
}

}  // namespace

std::optional<Cut> symmetricCut(const Space& space, const Constraints& constraints,
                                const SymmetryGroup& group, const Moves& moves, const Context& context) {
  const CutLinks links = moves.empty() ? linksOfSector(space, constraints) : linksOfMoves(constraints, moves);
  const Bisection bisection(space, ChargeGraph(space, constraints, context).entropies(), links.all);
  const auto crossingForbids = [&](State side) {
    return std::ranges::count_if(constraints.forbids,
                                 [&](const Forbid& f) { return (f.bits & side) && (f.bits & ~side); });
  };
  std::vector<ModeOrbits> colourings;
  collectColourings(space, group, {}, colourings);
  std::set<std::pair<double, State>> sides;
  for (const ModeOrbits& orbits : colourings) {
    context.checkpoint();
    const bool exchanges = orbits[0].second != 0;
    const State side = exchanges ? sideOfOneColourEach(orbits, links.all)
                                 : sideOfWholeOrbits(orbits, bisection, links.all, context);
    if (bisection.entropy(side) == 0 || bisection.entropy(~side) == 0) continue;
    if (crossingForbids(side) > (exchanges ? 0 : mostCrossingForbids)) continue;
    if (exchanges && !constraints.limits.empty()) continue;
    sides.emplace(bisection.cost(side) + (exchanges ? exchangeCost : 0), side);
  }
  if (sides.empty()) return std::nullopt;
  Cut cut = cutAlong(space, columnSide(bisection, sides.begin()->second), links.ofMoves, context);
  // The saving lies in the rows that are images of others.
  if (!movesAny(group, cut.rowModes)) std::swap(cut.rowModes, cut.columnModes);
  return cut;
}

}  // namespace fockspace
