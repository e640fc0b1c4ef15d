#include "wide/sector_code.hpp"

#include "runtime/growth_guard.hpp"
#include "wide/forbid_tests.hpp"
#include "wide/list_code.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "The list of the states that forbid allows";

// Listing so many takes about as long as bounding the number of all.
constexpr std::size_t statesBeforeForecast = 1 << 20;

// A search through the graph that adds one excitation at a time. Taking all later modes to be unexcited, it
// keeps the list of violated forbids. The next excitation must come before the first of these is past all
// repair.
class AllowedPaths {
 public:
  AllowedPaths(const ExcitationGraph& graph, const std::vector<Forbid>& forbids, const Context& context)
      : graph_(graph),
        tests_(forbids, graph),
        context_(context),
        occupations_(graph.reference),
        guard_(context, purpose) {}

  ExcitationSet list() && {
    std::vector<Step> steps(1, {graph_.root(), 0});
    for (std::uint32_t f = 0; f < tests_.size(); ++f) {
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

  bool isViolated(std::uint32_t forbid) const { return tests_.isViolated(forbid, occupations_); }

  void add() {
    found_.insert(path_);
    guard_.add(ExcitationSet::bytesFor(path_.size()));
    if (found_.size() != statesBeforeForecast) return;
    const double bytesPerState = double(found_.bytes()) / found_.size();
    context_.requireMemory(leastAllowedPaths(graph_, tests_, context_) * bytesPerState, purpose);
  }

  void arrive(Step& step) {
    step.edge = 0;
    step.end = std::min<std::size_t>(step.track.end, occupations_.size());
    for (const std::uint32_t f : step.violated) step.end = std::min(step.end, tests_.end(f));
    guard_.add(0);
    if (step.violated.empty() && graph_.isFinal(step.track)) add();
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
        std::ranges::set_difference(step.violated, tests_.touching(mode), std::back_inserter(next.violated));
        std::ranges::copy_if(tests_.touching(mode), std::back_inserter(next.violated),
                             [&](auto f) { return isViolated(f); });
        std::ranges::sort(next.violated);
        arrive(next);
        return true;
      }
    }
    return false;
  }

  const ExcitationGraph& graph_;
  ForbidTests tests_;
  const Context& context_;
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
