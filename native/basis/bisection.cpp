#include "basis/bisection.hpp"

#include <algorithm>
#include <cmath>

namespace fockspace {
namespace {

// Costs are in units of one link that crosses.
constexpr double negligible = 1e-6;
constexpr double clearGain = 0.1;
// Of reading the tables of a link, and of each bit of entropy by which the smaller side falls short of half.
constexpr double tableCost = 16, costPerBitOfImbalance = 0.3;

constexpr double entropyStepsPerBit = 1024;
// Bounds the number of seeds times that of links.
constexpr std::size_t searchEffort = 20000;

bool crosses(State link, State side) { return (link & side) && (link & ~side); }

}  // namespace

Bisection::Bisection(const Space& space, std::vector<double> entropies, const Links& links) : links_(links) {
  for (int mode = 0; mode < space.size(); ++mode) {
    if (space.modes[mode].width == 0) continue;
    // Rounded, so that ties do not depend on the last digits.
    Vertex vertex{
        space.modes[mode].bits(), std::round(entropies[mode] * entropyStepsPerBit) / entropyStepsPerBit, {}};
    for (const auto& link : links) {
      if (link.first & vertex.bits) vertex.links.push_back(link);
    }
    totalEntropy_ += vertex.entropy;
    vertices_.push_back(std::move(vertex));
  }
  for (const auto& [bits, cost] : links) totalLinkCost_ += cost;
}

double Bisection::entropy(State side) const {
  double sum = 0;
  for (const Vertex& vertex : vertices_) sum += vertex.bits & side ? vertex.entropy : 0;
  return sum;
}

// The tables of the larger side are read once for each state of the smaller, 2^entropy in number.
double Bisection::imbalanceCost(double sideEntropy) const {
  const double smaller = std::min(sideEntropy, totalEntropy_ - sideEntropy);
  return tableCost * (1 + totalLinkCost_) * std::exp2(-smaller) +
         costPerBitOfImbalance * (totalEntropy_ / 2 - smaller);
}

double Bisection::crossingCost(State side) const {
  double sum = 0;
  for (const auto& [bits, cost] : links_) sum += crosses(bits, side) ? cost : 0;
  return sum;
}

double Bisection::cost(State side) const { return crossingCost(side) + imbalanceCost(entropy(side)); }

double Bisection::costOfMoving(const Vertex& vertex, State side) {
  double change = 0;
  for (const auto& [bits, cost] : vertex.links) {
    const bool before = crosses(bits, side), after = crosses(bits, side ^ vertex.bits);
    if (before != after) change += after ? cost : -cost;
  }
  return change;
}

// Moves each vertex at most once, the cheapest first, and returns the best side on the way.
Bisection::Candidate Bisection::walk(State side, bool onlyGrow) const {
  double crossing = crossingCost(side), sideEntropy = entropy(side);
  Candidate best{side, cost(side)};
  for (State moved = 0;;) {
    const State movable = ~moved & (onlyGrow || 2 * sideEntropy < totalEntropy_ ? ~side : side);
    const Vertex* cheapest = nullptr;
    double lowest = 0;
    for (const Vertex& vertex : vertices_) {
      if (!(vertex.bits & movable)) continue;
      const double change = costOfMoving(vertex, side);
      if (!cheapest || change < lowest - negligible) {
        cheapest = &vertex;
        lowest = change;
      }
    }
    if (!cheapest) return best;
    moved |= cheapest->bits;
    side ^= cheapest->bits;
    crossing += lowest;
    sideEntropy += side & cheapest->bits ? cheapest->entropy : -cheapest->entropy;
    const double total = crossing + imbalanceCost(sideEntropy);
    if (total < best.cost - negligible) best = {side, total};
  }
}

State Bisection::bestPrefix() const {
  Candidate best{0, cost(0)};
  State side = 0;
  for (const Vertex& vertex : vertices_) {
    side |= vertex.bits;
    if (const double total = cost(side); total < best.cost - negligible) best = {side, total};
  }
  return best.side;
}

State Bisection::search(State start, const Context& context) const {
  if (links_.empty()) return start;
  Candidate best{start, cost(start) - clearGain};
  const std::size_t seeds = std::clamp<std::size_t>(searchEffort / links_.size(), 1, vertices_.size());
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    Candidate found = walk(vertices_[seed * vertices_.size() / seeds].bits, true);
    for (State before = ~found.side; before != found.side;) {
      context.checkpoint();
      before = found.side;
      found = walk(found.side, false);
    }
    if (found.cost < best.cost - negligible) best = found;
  }
  return best.side;
}

}  // namespace fockspace
