#include "basis/charge_graph.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace fockspace {
namespace {

using Sums = std::vector<std::int64_t>;

// Its entry in a map and its lists, without the sums.
constexpr std::size_t bytesPerNode = 160;

// What the modes yet to come can add to a charge.
struct Reach {
  std::int64_t least = 0, most = 0;

  // A mode adds between 0 and `extreme`. The sign -1 takes it out again.
  void include(std::int64_t extreme, int sign) {
    std::int64_t& bound = extreme < 0 ? least : most;
    bound += sign * extreme;
  }
  bool allows(const Charge& charge, std::int64_t sum) const {
    const std::int64_t excess = charge.reduced(charge.value - sum - least);
    return excess >= 0 && excess <= most - least;
  }
};

// Narrows the occupations to try, which matters for bosons with many.
std::pair<std::int64_t, std::int64_t> occupationsInReach(std::int64_t dim, int mode,
                                                         const std::vector<Charge>& charges,
                                                         const std::vector<Reach>& reach, const Sums& sums) {
  std::int64_t least = 0, most = dim - 1;
  for (std::size_t q = 0; q < charges.size(); ++q) {
    const std::int64_t weight = charges[q].weights[mode], missing = charges[q].value - sums[q];
    if (weight == 0 || charges[q].modulus != 0) continue;
    const std::int64_t a = (missing - reach[q].least) / weight, b = (missing - reach[q].most) / weight;
    least = std::clamp(std::min(a, b), least, dim);
    most = std::min(most, std::max(a, b));
  }
  return {least, most};
}

}  // namespace

std::vector<int> orderByCharge(const Space& space, const std::vector<Charge>& charges) {
  std::vector<int> order(space.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) {
    for (const Charge& charge : charges) {
      const bool hasFirst = charge.weights[a] != 0, hasSecond = charge.weights[b] != 0;
      if (hasFirst != hasSecond) return hasFirst;
    }
    return false;
  });
  return order;
}

std::vector<Charge> sumsOf(const Constraints& constraints) {
  std::vector<Charge> sums = constraints.charges;
  for (const Limit& limit : constraints.limits) sums.push_back(limit.upper);
  return sums;
}

ChargeGraph::ChargeGraph(const Space& space, const Constraints& constraints, const Context& context)
    : ChargeGraph(space, constraints, orderByCharge(space, sumsOf(constraints)), context) {}

ChargeGraph::ChargeGraph(const Space& space, const Constraints& constraints, std::vector<int> order,
                         const Context& context)
    : space_(space), order_(std::move(order)), layers_(order_.size() + 1) {
  GrowthGuard guard(context, "Counting the states of the sector");
  const std::vector<Charge> charges = sumsOf(constraints);
  // A limit is a charge to which something after the last mode adds between 0 and its span.
  std::vector<Reach> reach(constraints.charges.size());
  for (const Limit& limit : constraints.limits) reach.push_back({0, limit.span});
  const auto includeInReach = [&](int mode, int sign) {
    for (std::size_t q = 0; q < charges.size(); ++q) {
      reach[q].include(charges[q].weights[mode] * (space.modes[mode].dim - 1), sign);
    }
  };
  const auto isViable = [&](const Sums& sums) {
    for (std::size_t q = 0; q < charges.size(); ++q) {
      if (!reach[q].allows(charges[q], sums[q])) return false;
    }
    return true;
  };
  for (const int mode : order_) includeInReach(mode, 1);

  Sums sums(charges.size());
  std::map<Sums, std::uint32_t> nodes{{sums, 0}};
  for (std::size_t depth = 0; depth < order_.size(); ++depth) {
    const int mode = order_[depth];
    includeInReach(mode, -1);
    std::map<Sums, std::uint32_t> nextNodes;
    layers_[depth].edges.resize(nodes.size());
    for (const auto& [before, node] : nodes) {
      const auto [least, most] = occupationsInReach(space.modes[mode].dim, mode, charges, reach, before);
      for (std::uint32_t n = least; n <= most; ++n) {
        for (std::size_t q = 0; q < charges.size(); ++q) {
          sums[q] = charges[q].reduced(before[q] + charges[q].weights[mode] * n);
        }
        guard.add(0);
        if (!isViable(sums)) continue;
        const auto [next, isNew] = nextNodes.try_emplace(sums, nextNodes.size());
        layers_[depth].edges[node].push_back({n, next->second});
        guard.add(sizeof(Edge) + (isNew ? bytesPerNode + sizeof(std::int64_t) * sums.size() : 0));
      }
    }
    nodes = std::move(nextNodes);
  }
  layers_.back().edges.resize(nodes.size());
  for (const auto& [total, node] : nodes) layers_.back().completions.push_back(isViable(total) ? 1 : 0);
  countPaths();
}

void ChargeGraph::countPaths() {
  for (std::size_t depth = order_.size(); depth-- > 0;) {
    const auto& later = layers_[depth + 1].completions;
    for (auto& edges : layers_[depth].edges) {
      std::erase_if(edges, [&](const Edge& edge) { return later[edge.next] == 0; });
      double& count = layers_[depth].completions.emplace_back(0);
      for (const Edge& edge : edges) count += later[edge.next];
    }
  }
  layers_[0].arrivals = {1};
  for (std::size_t depth = 0; depth < order_.size(); ++depth) {
    auto& later = layers_[depth + 1].arrivals;
    later.resize(layers_[depth + 1].edges.size());
    for (std::size_t node = 0; node < layers_[depth].edges.size(); ++node) {
      for (const Edge& edge : layers_[depth].edges[node]) later[edge.next] += layers_[depth].arrivals[node];
    }
  }
}

std::vector<double> ChargeGraph::statesByOccupation(std::size_t depth) const {
  std::vector<double> paths(space_.modes[order_[depth]].dim);
  for (std::size_t node = 0; node < layers_[depth].edges.size(); ++node) {
    for (const Edge& edge : layers_[depth].edges[node]) {
      paths[edge.occupation] += layers_[depth].arrivals[node] * layers_[depth + 1].completions[edge.next];
    }
  }
  return paths;
}

std::vector<double> ChargeGraph::entropies() const {
  std::vector<double> entropy(space_.size());
  for (std::size_t depth = 0; depth < order_.size(); ++depth) {
    for (const double count : statesByOccupation(depth)) {
      if (count > 0) entropy[order_[depth]] -= count / stateCount() * std::log2(count / stateCount());
    }
  }
  return entropy;
}

double ChargeGraph::halfStateCount(int depth) const {
  const Layer& layer = layers_[depth];
  return std::reduce(layer.arrivals.begin(), layer.arrivals.end()) +
         std::reduce(layer.completions.begin(), layer.completions.end());
}

void ChargeGraph::walk(int begin, int end, std::uint32_t node, const std::vector<Forbid>& forbids,
                       GrowthGuard& guard, const Visit& visit) const {
  // A forbid is tested as soon as its last mode has an occupation.
  std::vector<std::vector<const Amplitude*>> tests(end + 1);
  for (const Forbid& forbid : forbids) {
    State open = forbid.bits;
    int depth = begin;
    while (open && depth < end) open &= ~space_.modes[order_[depth++]].bits();
    if (!open) tests[depth].push_back(&forbid.value);
  }
  const auto descend = [&](const auto& self, int depth, std::uint32_t at, State state) -> void {
    guard.add(0);
    for (const Amplitude* test : tests[depth]) {
      if ((*test)(state) != 0.0) return;
    }
    if (depth == end) return visit(state, at);
    const int start = space_.modes[order_[depth]].start;
    for (const Edge& edge : layers_[depth].edges[at]) {
      self(self, depth + 1, edge.next, state | State(edge.occupation) << start);
    }
  };
  if (layers_[begin].completions[node] > 0) descend(descend, begin, node, 0);
}

}  // namespace fockspace
