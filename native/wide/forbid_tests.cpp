#include "wide/forbid_tests.hpp"

#include <map>

namespace fockspace {
namespace {

// Over all depths together.
constexpr std::size_t mostPrefixes = 300000;

// The beginnings of paths that the same ends complete: they reach one node, and agree on the modes of all
// open forbids.
struct Prefixes {
  ExcitationGraph::Track track;
  Excitations open;
  double count;
};

std::vector<std::uint64_t> keyOf(const Prefixes& some) {
  std::vector<std::uint64_t> key{some.track.base};
  for (const Excitation one : some.open) key.push_back(std::bit_cast<std::uint64_t>(one));
  return key;
}

}  // namespace

ForbidTests::ForbidTests(const std::vector<Forbid>& forbids, const StateCode& code)
    : forbids_(forbids), touching_(code.reference.size()), ends_(forbids.size()) {
  for (std::uint32_t f = 0; f < forbids.size(); ++f) {
    for (const Term& term : forbids[f].value.terms()) {
      for (const Factor& factor : term.factors) {
        auto& list = touching_[factor->mode];
        if (list.empty() || list.back() != f) list.push_back(f);
        ends_[f] = std::max(ends_[f], code.depths[factor->mode] + 1);
      }
    }
  }
}

bool ForbidTests::isViolated(std::uint32_t forbid, const std::vector<std::uint32_t>& occupations) const {
  Complex sum = 0;
  double summed = 0;
  for (const Term& term : forbids_[forbid].value.terms()) {
    Complex value = term.coefficient;
    for (const Factor& factor : term.factors) value *= factor->values[occupations[factor->mode]];
    sum += value;
    summed += roughMagnitude(value);
  }
  return withoutRoundingNoise(sum, summed) != 0.0;
}

// A transfer matrix from mode to mode, which keeps only its largest entries.
double leastAllowedPaths(const ExcitationGraph& graph, const ForbidTests& tests, const Context& context) {
  std::vector<std::uint32_t> occupations = graph.reference, lastUses(occupations.size());
  for (std::uint32_t mode = 0; mode < lastUses.size(); ++mode) {
    for (const std::uint32_t f : tests.touching(mode))
      lastUses[mode] = std::max(lastUses[mode], tests.end(f));
  }
  std::vector<Prefixes> layer{{graph.root(), {}, 1}};
  for (std::uint32_t depth = 0; depth < occupations.size(); ++depth) {
    context.checkpoint();
    const std::uint32_t mode = graph.modeAt(depth);
    std::map<std::vector<std::uint64_t>, Prefixes> merged;
    const auto extend = [&](Prefixes next, ExcitationGraph::Track track, std::uint32_t occupation) {
      if (track.end <= depth + 1) return;
      next.track = track;
      if (occupation != graph.reference[mode]) next.open.push_back({mode, occupation});
      for (const Excitation one : next.open) occupations[one.mode] = one.occupation;
      const bool isOut = std::ranges::any_of(tests.touching(mode), [&](std::uint32_t f) {
        return tests.end(f) == depth + 1 && tests.isViolated(f, occupations);
      });
      for (const Excitation one : next.open) occupations[one.mode] = graph.reference[one.mode];
      if (isOut) return;
      std::erase_if(next.open, [&](Excitation one) { return lastUses[one.mode] <= depth + 1; });
      const auto [entry, isNew] = merged.try_emplace(keyOf(next), next);
      if (!isNew) entry->second.count += next.count;
    };
    for (const Prefixes& some : layer) {
      extend(some, some.track, graph.reference[mode]);
      const auto& node = graph.node(some.track, depth);
      for (std::uint32_t k = 0; k < node.edgeCount; ++k)
        extend(some, graph.edges(node)[k].next, node.lowest + k);
    }
    layer.clear();
    for (auto& [key, some] : merged) layer.push_back(std::move(some));
    std::ranges::stable_sort(layer, std::greater(), &Prefixes::count);
    layer.resize(std::min(layer.size(), 1 + mostPrefixes / occupations.size()));
  }
  double count = 0;
  for (const Prefixes& some : layer) count += some.count;
  return count;
}

}  // namespace fockspace
