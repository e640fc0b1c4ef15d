#include "wide/symmetric_table.hpp"

#include <ranges>

#include "runtime/growth_guard.hpp"
#include "wide/excitation_map.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "The symmetric basis";
constexpr std::size_t fewestStatesPerTask = 4096, mostTasks = 65536;

// Which elements of the group may take a state to its representative.
class Anchors {
 public:
  Anchors(const SymmetryGroup& group, const std::vector<ExcitationMap>& maps, const StateCode& code)
      : anchors_(code.depths.size()),
        ranks_(code.depths.size()),
        toAnchor_(code.depths.size()),
        all_(maps.size()) {
    const auto& elements = group.elements();
    std::iota(all_.begin(), all_.end(), 0);
    std::iota(anchors_.begin(), anchors_.end(), 0);
    for (const Symmetry& element : elements) {
      for (std::size_t mode = 0; mode < anchors_.size(); ++mode) {
        const int image = element.map.image[mode];
        if (code.depths[image] < code.depths[anchors_[mode]]) anchors_[mode] = image;
      }
    }
    for (std::uint32_t g = 0; g < elements.size(); ++g) {
      for (std::size_t mode = 0; mode < anchors_.size(); ++mode) {
        if (elements[g].map.image[mode] == int(anchors_[mode])) toAnchor_[mode].push_back(g);
      }
    }
    // Where the group does not keep the reference, an excitation need not stay one.
    std::vector<bool> isRestless(anchors_.size());
    for (const ExcitationMap& map : maps) {
      for (const std::uint32_t mode : map.restless()) isRestless[anchors_[mode]] = true;
    }
    for (std::size_t mode = 0; mode < anchors_.size(); ++mode) {
      const std::uint32_t anchor = anchors_[mode];
      ranks_[mode] = isRestless[anchor] ? useless : toAnchor_[mode].size() << 32 | code.depths[anchor];
      bestRank_ = std::min(bestRank_, ranks_[mode]);
    }
  }

  // visit(element), for each that takes an excitation in the state's best orbit to the anchor.
  template <typename Visit>
  void forEachCandidate(const Excitations& state, Visit visit) const {
    std::uint64_t best = useless;
    for (const Excitation one : state) best = std::min(best, ranks_[one.mode]);
    if (best == useless) std::ranges::for_each(all_, visit);
    for (const Excitation one : state) {
      if (best != useless && ranks_[one.mode] == best) std::ranges::for_each(toAnchor_[one.mode], visit);
    }
  }

  // Whether no state that begins with this excitation is a representative.
  bool rulesOut(Excitation first) const {
    return bestRank_ != useless && ranks_[first.mode] == bestRank_ && anchors_[first.mode] != first.mode;
  }

 private:
  static constexpr std::uint64_t useless = -1;

  std::vector<std::uint32_t> anchors_;  // by mode: the first of its orbit, in the order of the code
  std::vector<std::uint64_t> ranks_;    // by mode: the lower, the fewer candidates its orbit gives
  std::vector<std::vector<std::uint32_t>> toAnchor_;
  std::vector<std::uint32_t> all_;
  std::uint64_t bestRank_ = useless;
};

std::vector<ExcitationMap> mapsOf(const SymmetryGroup& group, const Space& space, const StateCode& code,
                                  const Context& context) {
  std::vector<ExcitationMap> maps;
  for (const Symmetry& element : group.elements()) {
    context.checkpoint();
    maps.emplace_back(element.map, space, code.reference);
  }
  return maps;
}

class WideSymmetricTable final : public WideTable {
 public:
  WideSymmetricTable(std::shared_ptr<const Sector> sector, std::shared_ptr<const SymmetryGroup> group,
                     const Context& context)
      : WideTable(sector->code(context)),
        sector_(std::move(sector)),
        group_(std::move(group)),
        maps_(mapsOf(*group_, sector_->space(), code(), context)),
        anchors_(*group_, maps_, code()) {
    const std::size_t states = sector_->table(context)->size();
    const std::size_t grain = std::max(fewestStatesPerTask, states / mostTasks);
    std::vector<std::vector<Representative>> pieces((states + grain - 1) / grain);
    context.parallelFor(pieces.size(), [&](std::size_t task, int worker) {
      GrowthGuard guard(context, purpose, worker);
      pieces[task] = search(task * grain, std::min(states, (task + 1) * grain), guard);
    });
    std::size_t count = 0;
    for (const auto& piece : pieces) count += piece.size();
    context.requireMemory(count * (sizeof(Representative) + StateIndex::bytesPerState), purpose);
    representatives_.reserve(count);
    index_ = StateIndex(count);
    for (auto& piece : pieces) {
      context.checkpoint();
      for (const Representative representative : std::exchange(piece, {})) {
        index_.insert(representative.state, representatives_.size());
        representatives_.push_back(representative);
      }
    }
  }

  std::size_t size() const override { return representatives_.size(); }
  std::size_t bytes() const override { return size() * sizeof(Representative) + index_.bytes(); }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    std::copy_n(representatives_.begin() + begin, out.size(), out.begin());
  }

  // With U_g |state> = phase |r>: <state|r~> = conj(phase) χ(g) <r|r~>.
  Location find(Excitations& state, Excitations& scratch) const override {
    State lowest = StateCode::absent;
    std::size_t element = 0;
    anchors_.forEachCandidate(state, [&](std::uint32_t g) {
      const State image = imageOf(state, g, scratch);
      if (image >= lowest) return;
      lowest = image;
      element = g;
    });
    const auto* entry = lowest == StateCode::absent ? nullptr : index_.find(lowest);
    if (!entry) return {};
    return {entry->position, std::conj(ratio(state, element)) * representatives_[entry->position].amplitude};
  }

  void components(Representative representative, std::vector<Component>& out) const override {
    Excitations state, scratch;
    code().decode(representative.state, state);
    out.clear();
    for (std::size_t g = 0; g < maps_.size(); ++g)
      out.push_back({imageOf(state, g, scratch), ratio(state, g) * representative.amplitude});
    std::ranges::stable_sort(out, {}, &Component::state);
    out.erase(std::ranges::unique(out, {}, &Component::state).begin(), out.end());
  }

 private:
  State imageOf(const Excitations& state, std::size_t g, Excitations& scratch) const {
    maps_[g].image(state, scratch);
    return code().encode(scratch);
  }

  // The phase of U_g on the state, over χ(g).
  Complex ratio(const Excitations& state, std::size_t g) const {
    return maps_[g].phase(state) * std::conj(group_->elements()[g].character);
  }

  std::vector<Representative> search(State begin, State end, GrowthGuard& guard) const {
    std::vector<Representative> found;
    Excitations state, scratch;
    for (State number = begin; number < end;) {
      guard.add(0);
      code().decode(number, state);
      if (!state.empty() && anchors_.rulesOut(state[0])) {
        number = *std::ranges::partition_point(std::views::iota(number, end), [&](State later) {
          code().decode(later, scratch);
          return !scratch.empty() && scratch[0] == state[0];
        });
        continue;
      }
      if (const std::size_t kept = stabilizerSize(number, state, scratch))
        found.push_back({number, std::sqrt(double(kept) / maps_.size())});
      ++number;
    }
    return found;
  }

  // The elements that keep the state. 0 unless it is a representative, and its vector does not vanish.
  std::size_t stabilizerSize(State number, const Excitations& state, Excitations& scratch) const {
    std::size_t kept = 0;
    bool isOut = false;
    anchors_.forEachCandidate(state, [&](std::uint32_t g) {
      if (isOut) return;
      const State image = imageOf(state, g, scratch);
      kept += image == number;
      isOut = image < number || (image == number && std::abs(ratio(state, g) - 1.0) > phaseNoise);
    });
    return isOut ? 0 : kept;
  }

  std::shared_ptr<const Sector> sector_;
  std::shared_ptr<const SymmetryGroup> group_;
  std::vector<ExcitationMap> maps_;
  Anchors anchors_;
  std::vector<Representative> representatives_;
  StateIndex index_;
};

}  // namespace

std::shared_ptr<const StateTable> wideSymmetricTable(std::shared_ptr<const Sector> sector,
                                                     std::shared_ptr<const SymmetryGroup> group,
                                                     const Context& context) {
  return std::make_shared<WideSymmetricTable>(std::move(sector), std::move(group), context);
}

}  // namespace fockspace
