#include "wide/excitation_graph.hpp"

#include <algorithm>

#include "basis/charge_graph.hpp"

namespace fockspace {
namespace {

using Layers = std::vector<ChargeGraph::Layer>;

// So many sums can all stay undecided at once.
constexpr std::size_t fewSums = 6;

// Counts that differ by less are equal but for rounding.
constexpr double tie = 1e-9;

// The order of the states follows from it, so it must not depend on the order in which the conditions were
// given.
std::vector<int> modeOrder(const Space& space, const Constraints& constraints) {
  std::vector<Charge> sums = sumsOf(constraints);
  if (sums.size() <= fewSums) sums.clear();
  std::vector<std::vector<int>> supports;
  for (const Charge& sum : sums) {
    std::vector<int>& support = supports.emplace_back();
    for (int mode = 0; mode < space.size(); ++mode) {
      if (sum.weights[mode] != 0) support.push_back(mode);
    }
  }
  std::vector<std::size_t> ranking(sums.size());
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::sort(ranking, [&](std::size_t a, std::size_t b) {
    return supports[a].size() != supports[b].size() ? supports[a].size() < supports[b].size()
                                                    : supports[a] < supports[b];
  });
  std::vector<Charge> localFirst;
  for (const std::size_t k : ranking) localFirst.push_back(std::move(sums[k]));
  return orderByCharge(space, localFirst);
}

std::uint32_t commonest(const std::vector<double>& counts) {
  const double most = std::ranges::max(counts);
  return std::ranges::find_if(counts, [=](double count) { return count >= (1 - tie) * most; }) -
         counts.begin();
}

// The track of each node that lies on a path, by depth.
std::vector<std::vector<ExcitationGraph::Track>> findTracks(
    const Layers& layers, const std::vector<std::uint32_t>& referenceByDepth, std::size_t& nodeCount) {
  std::vector<std::vector<ExcitationGraph::Track>> tracks;
  for (const auto& layer : layers) tracks.emplace_back(layer.edges.size());
  std::vector<std::uint32_t> chain;
  for (std::size_t begin = 0; begin < layers.size(); ++begin) {
    for (std::uint32_t first = 0; first < tracks[begin].size(); ++first) {
      if (tracks[begin][first].end != 0 || layers[begin].completions[first] == 0) continue;
      chain.assign(1, first);
      for (std::size_t depth = begin; depth < referenceByDepth.size(); ++depth) {
        const auto& edges = layers[depth].edges[chain.back()];
        const auto onward = std::ranges::find(edges, referenceByDepth[depth], &ChargeGraph::Edge::occupation);
        if (onward == edges.end()) break;
        chain.push_back(onward->next);
      }
      const ExcitationGraph::Track track{std::uint32_t(nodeCount - begin),
                                         std::uint32_t(begin + chain.size())};
      for (std::size_t k = 0; k < chain.size(); ++k) tracks[begin + k][chain[k]] = track;
      nodeCount += chain.size();
    }
  }
  return tracks;
}

std::size_t mostExcitationsOf(const Layers& layers, const std::vector<std::uint32_t>& referenceByDepth) {
  std::vector<std::size_t> later(layers.back().edges.size());
  for (std::size_t depth = referenceByDepth.size(); depth-- > 0;) {
    std::vector<std::size_t> most;
    for (const auto& edges : layers[depth].edges) {
      std::size_t& here = most.emplace_back(0);
      for (const auto [occupation, next] : edges)
        here = std::max(here, later[next] + (occupation != referenceByDepth[depth]));
    }
    later = std::move(most);
  }
  return later[0];
}

State asInteger(double count) { return std::min(count, 0x1p53); }

}  // namespace

ExcitationGraph::ExcitationGraph(const Space& space, const Constraints& constraints, const Context& context)
    : order_(modeOrder(space, constraints)) {
  const ChargeGraph graph(space, constraints, order_, context);
  const Layers& layers = graph.layers();
  count_ = graph.stateCount();
  limits = constraints.limits;
  reference.resize(space.size());
  depths.resize(space.size());
  std::vector<std::uint32_t> referenceByDepth;
  for (std::size_t depth = 0; depth < order_.size(); ++depth) {
    depths[order_[depth]] = depth;
    reference[order_[depth]] = referenceByDepth.emplace_back(commonest(graph.statesByOccupation(depth)));
  }
  mostExcitations = mostExcitationsOf(layers, referenceByDepth);

  std::size_t nodeCount = 0;
  const auto tracks = findTracks(layers, referenceByDepth, nodeCount);
  root_ = tracks[0][0];
  nodes_.resize(nodeCount);
  GrowthGuard guard(context, "Numbering the states of the sector");
  for (std::uint32_t depth = 0; depth < layers.size(); ++depth) {
    for (std::size_t k = 0; k < tracks[depth].size(); ++k) {
      const Track track = tracks[depth][k];
      if (track.end == 0) continue;
      Node& here = nodes_[track.base + depth];
      here = {asInteger(layers[depth].completions[k]), std::uint32_t(edges_.size()), 0, 0};
      const auto pathsAlong = [&](ChargeGraph::Edge edge) {
        return asInteger(layers[depth + 1].completions[edge.next]);
      };
      State offset = 0;
      for (const auto edge : layers[depth].edges[k]) {
        if (edge.occupation == referenceByDepth[depth]) offset = pathsAlong(edge);
      }
      for (const auto edge : layers[depth].edges[k]) {
        if (edge.occupation == referenceByDepth[depth]) continue;
        if (here.edgeCount == 0) here.lowest = edge.occupation;
        here.edgeCount = edge.occupation - here.lowest + 1;
        edges_.resize(here.firstEdge + std::size_t(here.edgeCount), {offset, {}});
        edges_.back().next = tracks[depth + 1][edge.next];
        offset += pathsAlong(edge);
      }
      guard.add(sizeof(Edge) * here.edgeCount);
    }
  }
  if (std::max(nodes_.size(), edges_.size()) >> 32)
    throw Error("LIMIT_EXCEEDED", "The quantities in fix and limit take 2^32 or more partial sums.");
}

State ExcitationGraph::encodeOrdered(std::span<const Excitation> excitations) const {
  Track track = root_;
  State state = 0;
  for (const auto [mode, occupation] : excitations) {
    if (depths[mode] >= track.end) return absent;
    const Node& here = node(track, depths[mode]);
    if (occupation - here.lowest >= here.edgeCount) return absent;
    const Edge& edge = edges_[here.firstEdge + (occupation - here.lowest)];
    state += edge.offset;
    track = edge.next;
  }
  return isFinal(track) ? state : absent;
}

void ExcitationGraph::decode(State state, Excitations& out) const {
  out.clear();
  Track track = root_;
  for (std::uint32_t depth = 0; state > 0 || !isFinal(track); ++depth) {
    // The completions fall along a track. The state leaves it at the last node that has enough.
    const Node* first = &node(track, depth);
    const Node* here = std::partition_point(first, first + (track.end - depth),
                                            [=](const Node& some) { return some.completions > state; }) -
                       1;
    depth += here - first;
    const auto choices = edges(*here);
    const auto edge = std::ranges::upper_bound(choices, state, {}, &Edge::offset) - 1;
    out.push_back({modeAt(depth), here->lowest + std::uint32_t(edge - choices.begin())});
    state -= edge->offset;
    track = edge->next;
  }
}

}  // namespace fockspace
