#include "basis/cut.hpp"

#include "basis/charge_graph.hpp"
#include "basis/cut_links.hpp"

namespace fockspace {
namespace {

// In units of a move that crosses the cut.
constexpr double reorderingCost = 12;

}  // namespace

std::vector<int> Cut::order() const {
  std::vector<int> modes = rowModes;
  modes.insert(modes.end(), columnModes.begin(), columnModes.end());
  return modes;
}

std::vector<State> Cut::fasterBits(const Space& space) const {
  std::vector<State> faster(space.size());
  State rest = ~State(0);
  for (const int mode : order()) {
    rest &= ~space.modes[mode].bits();
    faster[mode] = rest;
  }
  return faster;
}

Cut standardCut(const Space& space, const Constraints& constraints, const Context& context) {
  const Links links = linksOfSector(space, constraints).all;
  const Bisection bisection(space, ChargeGraph(space, constraints, context).entropies(), links);
  const State prefix = bisection.bestPrefix();
  const State side = links.empty() ? prefix : columnSide(bisection, bisection.search(prefix, context));
  return cutAlong(space, side, {}, context);
}

TunedCut tunedCut(const Space& space, const Constraints& constraints, const Moves& moves, const Cut& standard,
                  const Context& context) {
  const CutLinks links = linksOfMoves(constraints, moves);
  const Bisection bisection(space, ChargeGraph(space, constraints, context).entropies(), links.all);
  const State standardSide = space.bitsOf(standard.columnModes);
  const State side = columnSide(bisection, bisection.search(standardSide, context));
  return {cutAlong(space, side, links.ofMoves, context),
          bisection.cost(side) + reorderingCost < bisection.cost(standardSide)};
}

}  // namespace fockspace
