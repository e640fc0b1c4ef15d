// The states with given charges and limits, as the paths through a layered graph: a layer for each mode, a
// node for each partial sum, an edge for each occupation. It counts states without listing them.
#pragma once

#include <functional>

#include "basis/constraints.hpp"
#include "runtime/growth_guard.hpp"

namespace fockspace {

// The modes of one charge stand together, so that few charges are undecided at any depth.
std::vector<int> orderByCharge(const Space& space, const std::vector<Charge>& charges);

// The charges, and then the upper ends of the limits.
std::vector<Charge> sumsOf(const Constraints& constraints);

class ChargeGraph {
 public:
  struct Edge {
    std::uint32_t occupation, next;
  };
  struct Layer {
    std::vector<std::vector<Edge>> edges;  // by node
    std::vector<double> arrivals, completions;
  };

  // The modes in the given order. The forbids are left to `walk`.
  ChargeGraph(const Space& space, const Constraints& constraints, std::vector<int> order,
              const Context& context);
  // The modes in an order that keeps the graph small.
  ChargeGraph(const Space& space, const Constraints& constraints, const Context& context);

  // Exact up to 2^53.
  double stateCount() const { return layers_[0].completions[0]; }

  // By depth, with one more for the ends of the paths. No edge leads to a node without completions.
  const std::vector<Layer>& layers() const { return layers_; }

  // How many states have each occupation of the mode at this depth.
  std::vector<double> statesByOccupation(std::size_t depth) const;
  // The bits of information in the occupation of each mode.
  std::vector<double> entropies() const;

  // Paths from the root to the given depth, plus those from there to the end.
  double halfStateCount(int depth) const;

  using Visit = std::function<void(State state, std::uint32_t endNode)>;
  // The paths from `node` at depth `begin` down to depth `end`, the first mode varying slowest. Those of
  // `forbids` that lie within these modes prune the walk.
  void walk(int begin, int end, std::uint32_t node, const std::vector<Forbid>& forbids, GrowthGuard& guard,
            const Visit& visit) const;

 private:
  void countPaths();

  Space space_;
  std::vector<int> order_;
  std::vector<Layer> layers_;
};

}  // namespace fockspace
