// Splits the modes into two sides of similar entropy so that few links cross: greedy growth from several
// seeds, then Fiduccia-Mattheyses refinement of the best.
#pragma once

#include <map>

#include "basis/space.hpp"
#include "runtime/context.hpp"

namespace fockspace {

// The cost of separating the modes with these bits.
using Links = std::map<State, double>;

class Bisection {
 public:
  Bisection(const Space& space, std::vector<double> entropies, const Links& links);

  // A side is given by the bits of its modes.
  double cost(State side) const;
  double entropy(State side) const;

  // The best split into low and high bits.
  State bestPrefix() const;
  // Keeps `start` unless another side is clearly better.
  State search(State start, const Context& context) const;

 private:
  struct Vertex {
    State bits;
    double entropy;
    std::vector<std::pair<State, double>> links;
  };
  struct Candidate {
    State side;
    double cost;
  };

  double imbalanceCost(double sideEntropy) const;
  double crossingCost(State side) const;
  static double costOfMoving(const Vertex& vertex, State side);
  Candidate walk(State side, bool onlyGrow) const;

  std::vector<Vertex> vertices_;
  const Links& links_;
  double totalEntropy_ = 0, totalLinkCost_ = 0;
};

}  // namespace fockspace
