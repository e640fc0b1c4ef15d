#include "subsystem/cut_blocks.hpp"

#include <map>

#include "subsystem/state_set.hpp"

namespace fockspace {
namespace {

// The states on both sides of a block. A side is given up once it has more than its limit.
class Sides {
 public:
  using Limits = std::array<std::size_t, 2>;

  void add(int side, State state, const Limits& limits) {
    if (state == latest_[side] || size(side) > limits[side]) return;
    latest_[side] = state;
    sets_[side].insert(state);
    if (size(0) <= limits[0] || size(1) <= limits[1]) return;
    throw Error("LIMIT_EXCEEDED", "The reduced density matrix has a block of more than " +
                                      std::to_string(CutBlocks::maxRows) + " rows. Use a smaller subsystem.");
  }

  // Of the sides that have not been given up.
  int smaller(const Limits& limits) const {
    if (size(0) > limits[0]) return 1;
    return size(1) <= limits[1] && size(1) < size(0) ? 1 : 0;
  }
  const std::vector<State>& states(int side) const { return sets_[side].states(); }

 private:
  std::size_t size(int side) const { return states(side).size(); }

  StateSet sets_[2];
  State latest_[2] = {State(-1), State(-1)};
};

double stateCount(const Space& space, State bits) {
  double count = 1;
  for (const Mode& mode : space.modes) count *= mode.bits() & bits ? mode.dim : 1;
  return count;
}

}  // namespace

CutBlocks::CutBlocks(const WaveFunction& psi, State regionBits, Side side, const Context& context)
    : charges_(psi.charges(context)) {
  for (const Charge& charge : charges_)
    chargeInRegion_.push_back(occupationSum(psi.space(), charge.weights, regionBits));
  const State bits[] = {regionBits, ~regionBits};
  const std::size_t limit =
      std::min({double(maxRows), stateCount(psi.space(), bits[0]), stateCount(psi.space(), bits[1])});
  const auto limits = side == Side::region ? Sides::Limits{maxRows, 0} : Sides::Limits{limit, limit};

  std::vector<std::unordered_map<std::uint64_t, Sides>> found(context.threads());
  context.parallelFor(psi.parts(), [&](std::size_t part, int worker) {
    Sides* sides = nullptr;
    std::uint64_t latestKey = 0;
    psi.forEachState(part, [&](State state) {
      const std::uint64_t key = keyOf(state);
      if (!sides || key != latestKey) {
        sides = &found[worker][key];
        latestKey = key;
      }
      for (const int k : {0, 1}) sides->add(k, state & bits[k], limits);
    });
  });

  std::map<std::uint64_t, Sides> merged;
  for (const auto& some : found) {
    for (const auto& [key, sides] : some) {
      context.checkpoint();
      Sides& all = merged[key];
      for (const int k : {0, 1}) {
        for (const State state : sides.states(k)) all.add(k, state, limits);
      }
    }
  }
  for (const auto& [key, sides] : merged) {
    const int k = sides.smaller(limits);
    blocks_.push_back({key, bits[k], sides.states(k)});
    std::ranges::sort(blocks_.back().rows);
  }
  std::ranges::stable_sort(blocks_, std::greater(), [](const Block& block) { return block.rows.size(); });
  for (std::size_t b = 0; b < blocks_.size(); ++b) positions_[blocks_[b].key] = b;
}

}  // namespace fockspace
