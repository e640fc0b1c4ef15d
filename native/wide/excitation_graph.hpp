// The charge graph without its steps through modes that are not excited: a zero-suppressed decision diagram
// (Minato, 1993). The reference state gives each mode its commonest occupation. Edges with that occupation
// chain the nodes into tracks, and a state changes its track only at an excitation. If such an edge comes
// first at each node, the position of a state among all paths is a sum over its excitations alone.
#pragma once

#include "basis/state_code.hpp"
#include "runtime/context.hpp"

namespace fockspace {

class ExcitationGraph final : public StateCode {
 public:
  struct Track {
    std::uint32_t base = 0;  // its node at depth d is nodes[base + d], modulo 2^32
    std::uint32_t end = 0;   // the first depth that it does not reach; 0 if there is no such track
  };
  struct Edge {
    State offset;  // the paths from its node that come before it
    Track next;
  };
  struct Node {
    State completions;
    // It has an edge for each occupation from `lowest` on, though some may lead nowhere.
    std::uint32_t firstEdge, edgeCount, lowest;
  };

  // It ignores the forbids. `decode` and `encode` need fewer than 2^53 states.
  ExcitationGraph(const Space& space, const Constraints& constraints, const Context& context);

  double count() const override { return count_; }
  std::size_t bytes() const override { return nodes_.size() * sizeof(Node) + edges_.size() * sizeof(Edge); }
  void decode(State state, Excitations& out) const override;

  Track root() const { return root_; }
  // Whether the state is complete without any more excitations.
  bool isFinal(Track track) const { return track.end > order_.size(); }
  std::uint32_t modeAt(std::uint32_t depth) const { return order_[depth]; }
  const Node& node(Track track, std::uint32_t depth) const { return nodes_[track.base + depth]; }
  std::span<const Edge> edges(const Node& node) const {
    return {edges_.data() + node.firstEdge, node.edgeCount};
  }

 private:
  State encodeOrdered(std::span<const Excitation> excitations) const override;

  std::vector<int> order_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  Track root_;
  double count_;
};

}  // namespace fockspace
