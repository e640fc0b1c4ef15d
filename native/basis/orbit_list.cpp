#include "basis/orbit_list.hpp"

#include <algorithm>

#include "basis/representatives.hpp"

namespace fockspace {
namespace {

using Key = OrbitTables::Key;

// The representatives whose keys differ in the last few bits only. They are consecutive, so one entry finds
// them all, and the index stays small enough for the cache.
struct KeyGroup {
  std::uint64_t members;  // a bit for each value of the last bits
  std::uint32_t firstPosition;
  bool hasShortOrbit;
};

// Their values number the bits of `members`.
constexpr int mostLastBits = 6;

// With a guess of four members in a group.
constexpr double bytesPerVector =
    sizeof(State) + sizeof(std::uint16_t) + StateMap<KeyGroup>::bytesPerState / 4;
static_assert(SymmetryGroup::maxOrder <= UINT16_MAX);

class OrbitList final : public StateTable {
 public:
  OrbitList(const Space& space, const Layout& layout, std::shared_ptr<const SymmetryGroup> group,
            const Context& context)
      : group_(std::move(group)),
        orbits_(space, *group_, layout.cut(), context),
        lastBits_(std::min(mostLastBits, std::popcount(space.bitsOf(layout.cut().columnModes)))),
        hasPhases_(space.fermions || std::ranges::any_of(group_->generators(), [](auto& g) {
                     return g.character != 1.0 || !g.map.phases.empty();
                   })) {
    for (std::size_t size = 0; size <= orbits_.order(); ++size) norms_.push_back(std::sqrt(1.0 / size));
    store(findOrbits(space, layout, orbits_, context), context);
  }

  std::size_t size() const override { return states_.size(); }
  std::size_t bytes() const override {
    return states_.bytes() + orbitSizes_.bytes() + index_.bytes() + orbits_.bytes();
  }

  void representatives(std::size_t begin, std::span<Representative> out) const override {
    for (Representative& representative : out) {
      representative = {states_[begin], norms_[orbitSizes_[begin]]};
      ++begin;
    }
  }

  Location locate(State state) const override {
    std::vector<Key> images(orbits_.width());
    orbits_.images(state, images.data());
    const auto smallest = std::ranges::min_element(images);
    return locateImage(*smallest, smallest - images.begin(), state);
  }

  void components(Representative representative, std::vector<Component>& out) const override {
    orbits_.components(representative, out);
  }

  std::unique_ptr<NeighbourFinder> neighbourFinder(const Moves& moves,
                                                   const Context& context) const override {
    context.requireMemory(double(sizeof(Key)) * moves.size() * orbits_.width(),
                          "The images of the operator's terms");
    return std::make_unique<Finder>(*this, moves);
  }

 private:
  class Finder final : public NeighbourFinder {
   public:
    Finder(const OrbitList& table, const Moves& moves)
        : table_(table), width_(table.orbits_.width()), imageShifts_(moves.size() * width_) {
      for (std::size_t k = 0; k < moves.size(); ++k) {
        table.orbits_.imageShifts(moves[k].shifts, &imageShifts_[k * width_]);
        deltas_.push_back(moves[k].delta);
      }
    }

    void locate(State state, std::span<const std::uint32_t> moves, Location* found,
                std::vector<Key>& scratch) const override {
      scratch.resize(std::max(scratch.size(), width_ + 2 * moves.size()));
      Key *images = scratch.data(), *keys = images + width_, *elements = keys + moves.size();
      table_.orbits_.images(state, images);
      routines_.smallestKeys(images, imageShifts_.data(), width_, moves.data(), moves.size(), keys,
                             table_.hasPhases_ ? elements : nullptr);
      for (std::size_t k = 0; k < moves.size(); ++k) table_.index_.prefetch(keys[k] >> table_.lastBits_);
      for (std::size_t k = 0; k < moves.size(); ++k) {
        found[k] = table_.locateImage(keys[k], elements[k], state + deltas_[moves[k]]);
      }
    }

   private:
    const simd::Routines& routines_ = simd::fastest();
    const OrbitList& table_;
    std::size_t width_;
    Buffer<Key> imageShifts_;
    std::vector<State> deltas_;
  };

  void store(std::vector<std::vector<Orbit>> pieces, const Context& context) {
    std::vector<std::size_t> starts{0};
    for (const auto& piece : pieces) starts.push_back(starts.back() + piece.size());
    context.requireMemory(StateIndex::checkedSize(starts.back()) * bytesPerVector, "The symmetric basis");
    states_ = Buffer<State>(starts.back());
    orbitSizes_ = Buffer<std::uint16_t>(starts.back());
    std::vector<std::vector<std::pair<Key, KeyGroup>>> groups(pieces.size());
    const std::size_t groupCount = context.parallelSum(pieces.size(), [&](std::size_t p, int) {
      std::uint32_t position = starts[p];
      for (const auto& [state, key, orbitSize] : std::exchange(pieces[p], {})) {
        if (groups[p].empty() || groups[p].back().first != key >> lastBits_) {
          groups[p].push_back({key >> lastBits_, {0, position, false}});
        }
        groups[p].back().second.members |= memberBit(key);
        groups[p].back().second.hasShortOrbit |= orbitSize < orbits_.order();
        states_[position] = state;
        orbitSizes_[position++] = orbitSize;
      }
      return groups[p].size();
    });
    context.requireMemory(groupCount * StateMap<KeyGroup>::bytesPerState, "The symmetric basis");
    index_ = StateMap<KeyGroup>(groupCount);
    for (const auto& piece : groups) {
      context.checkpoint();
      for (const auto& [prefix, group] : piece) index_.prefetch(prefix);
      for (const auto& [prefix, group] : piece) index_.insert(prefix, group);
    }
  }

  std::uint64_t memberBit(Key key) const { return std::uint64_t(1) << (key & ((1 << lastBits_) - 1)); }

  Complex phase(std::size_t g, State state) const { return hasPhases_ ? orbits_.ratio(g, state) : 1; }

  Location locateImage(Key key, std::size_t g, State state) const {
    const KeyGroup* group = index_.find(key >> lastBits_);
    if (!group || !(group->members & memberBit(key))) return {};
    const std::size_t position = group->firstPosition + countBits(group->members & (memberBit(key) - 1));
    return {position,
            phase(g, state) * (group->hasShortOrbit ? norms_[orbitSizes_[position]] : norms_.back())};
  }

  std::shared_ptr<const SymmetryGroup> group_;
  OrbitTables orbits_;
  int lastBits_;
  bool hasPhases_;
  std::vector<double> norms_;  // by orbit size
  Buffer<State> states_;
  Buffer<std::uint16_t> orbitSizes_;
  StateMap<KeyGroup> index_;
};

}  // namespace

std::shared_ptr<const StateTable> orbitList(const Space& space, const Layout& layout,
                                            std::shared_ptr<const SymmetryGroup> group,
                                            const Context& context) {
  return std::make_shared<OrbitList>(space, layout, std::move(group), context);
}

double orbitListBytes(double size) { return size * (bytesPerVector + sizeof(Orbit)); }

}  // namespace fockspace
