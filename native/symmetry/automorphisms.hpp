// The permutations of a graph's vertices that keep its colours and its edges, by McKay's nauty.
#pragma once

#include "runtime/context.hpp"

namespace fockspace {

struct ColouredGraph {
  std::vector<int> colours;  // by vertex
  std::vector<int> edges;    // the two ends of each; no edge twice
  // An automorphism must be determined by what it does to this many first vertices.
  std::size_t deciding;
};

struct Automorphisms {
  std::vector<std::vector<int>> generators;  // the images of the deciding vertices
  double order;
  // Otherwise the search was too long. The generators then give a subgroup, and its order is unknown.
  bool isComplete;
};

Automorphisms findAutomorphisms(const ColouredGraph& graph, const Context& context);

}  // namespace fockspace
