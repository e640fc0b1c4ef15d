#include "basis/state_table.hpp"

namespace fockspace {
namespace {

class OneByOneFinder final : public NeighbourFinder {
 public:
  OneByOneFinder(const StateTable& table, const Moves& moves) : table_(table) {
    for (const Move& move : moves) deltas_.push_back(move.delta);
  }

  void locate(State state, std::span<const std::uint32_t> moves, Location* found,
              std::vector<std::int64_t>&) const override {
    for (const std::uint32_t move : moves) *found++ = table_.locate(state + deltas_[move]);
  }

 private:
  const StateTable& table_;
  std::vector<State> deltas_;
};

}  // namespace

std::unique_ptr<NeighbourFinder> StateTable::neighbourFinder(const Moves& moves, const Context&) const {
  return std::make_unique<OneByOneFinder>(*this, moves);
}

}  // namespace fockspace
