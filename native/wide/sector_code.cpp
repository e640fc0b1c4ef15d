#include "wide/sector_code.hpp"

#include "runtime/growth_guard.hpp"
#include "wide/excitation_graph.hpp"
#include "wide/list_code.hpp"

namespace fockspace {
namespace {

// A search through the graph that adds one excitation at a time. Taking all later modes to be unexcited, it
// keeps the list of violated forbids. The next excitation must come before the first of these is past all
// repair.
class AllowedPaths {
 public:
  AllowedPaths(const ExcitationGraph& graph, const std::vector<Forbid>& forbids, const Context& context)
      : graph_(graph),
        forbids_(forbids),
        touching_(graph.reference.size()),
        ends_(forbids.size()),
        occupations_(graph.reference),
        guard_(context, "The list of the states that forbid allows") {
    for (std::uint32_t f = 0; f < forbids.size(); ++f) {
      for (const Term& term : forbids[f].value.terms()) {
        for (const Factor& factor : term.factors) {
          auto& list = touching_[factor->mode];
          if (list.empty() || list.back() != f) list.push_back(f);
          ends_[f] = std::max(ends_[f], graph.depths[factor->mode] + 1);
        }
      }
    }
  }

  ExcitationSet list() && {
    std::vector<Step> steps(1, {graph_.root(), 0});
    for (std::uint32_t f = 0; f < forbids_.size(); ++f) {
      if (isViolated(f)) steps[0].violated.push_back(f);
    }
    arrive(steps[0]);
    for (;;) {
      if (steps.size() < path_.size() + 2) steps.emplace_back();
      if (advance(steps[path_.size()], steps[path_.size() + 1])) continue;
      if (path_.empty()) return std::move(found_);
      occupations_[path_.back().mode] = graph_.reference[path_.back().mode];
      path_.pop_back();
    }
  }

 private:
  // The search for the excitation that follows those in the path. It tries the depths from the last to
  // `begin`.
  struct Step {
    ExcitationGraph::Track track;
    std::uint32_t begin, end = 0, edge = 0;
    std::vector<std::uint32_t> violated = {};  // ascending
  };

  bool isViolated(std::uint32_t f) const {
    Complex sum = 0;
    double summed = 0;
    for (const Term& term : forbids_[f].value.terms()) {
      Complex value = term.coefficient;
      for (const Factor& factor : term.factors) value *= factor->values[occupations_[factor->mode]];
      sum += value;
      summed += roughMagnitude(value);
    }
    return withoutRoundingNoise(sum, summed) != 0.0;
  }

  void arrive(Step& step) {
    step.edge = 0;
    step.end = std::min<std::size_t>(step.track.end, occupations_.size());
    for (const std::uint32_t f : step.violated) step.end = std::min(step.end, ends_[f]);
    const bool isState = step.violated.empty() && graph_.isFinal(step.track);
    if (isState) found_.insert(path_);
    guard_.add(isState ? ExcitationSet::bytesFor(path_.size()) : 0);
    if (path_.size() == graph_.mostExcitations) step.end = 0;
  }

  // Adds the next excitation to the path, if there is one.
  bool advance(Step& step, Step& next) {
    for (; step.end > step.begin; --step.end, step.edge = 0) {
      const std::uint32_t depth = step.end - 1, mode = graph_.modeAt(depth);
      const auto& node = graph_.node(step.track, depth);
      while (step.edge < node.edgeCount) {
        const std::uint32_t edge = step.edge++;
        next.track = graph_.edges(node)[edge].next;
        if (next.track.end == 0) continue;
        next.begin = depth + 1;
        occupations_[mode] = node.lowest + edge;
        path_.push_back({mode, occupations_[mode]});
        next.violated.clear();
        std::ranges::set_difference(step.violated, touching_[mode], std::back_inserter(next.violated));
        std::ranges::copy_if(touching_[mode], std::back_inserter(next.violated),
                             [&](auto f) { return isViolated(f); });
        std::ranges::sort(next.violated);
        arrive(next);
        return true;
      }
    }
    return false;
  }

  const ExcitationGraph& graph_;
  const std::vector<Forbid>& forbids_;
  std::vector<std::vector<std::uint32_t>> touching_;  // the forbids on each mode
  std::vector<std::uint32_t> ends_;                   // by forbid: the first depth beyond its modes
  std::vector<std::uint32_t> occupations_;
  Excitations path_;
  ExcitationSet found_;
  GrowthGuard guard_;
};

}  // namespace

std::shared_ptr<const StateCode> sectorCode(const Space& space, const Constraints& constraints,
                                            const Context& context) {
  auto graph = std::make_shared<const ExcitationGraph>(space, constraints, context);
  if (constraints.forbids.empty()) return graph;
  return std::make_shared<ListCode>(*graph, AllowedPaths(*graph, constraints.forbids, context).list());
}

}  // namespace fockspace
