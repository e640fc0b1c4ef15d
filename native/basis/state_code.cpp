#include "basis/state_code.hpp"

#include <algorithm>

namespace fockspace {
namespace {

class BitCode final : public StateCode {
 public:
  explicit BitCode(const Space& space) : modes_(space.modes) {
    reference.resize(modes_.size());
    depths.resize(modes_.size());
    std::iota(depths.begin(), depths.end(), 0);
    mostExcitations = modes_.size();
  }

  double count() const override {
    double product = 1;
    for (const Mode& mode : modes_) product *= mode.dim;
    return product;
  }
  std::size_t bytes() const override { return 0; }

  void decode(State state, Excitations& out) const override {
    out.clear();
    for (std::uint32_t m = 0; m < modes_.size(); ++m) {
      if (state & modes_[m].bits()) out.push_back({m, modes_[m].occupation(state)});
    }
  }

 private:
  State encodeOrdered(std::span<const Excitation> excitations) const override {
    State state = 0;
    for (const auto [mode, occupation] : excitations) {
      if (occupation >= modes_[mode].dim) return absent;
      state |= State(occupation) << modes_[mode].start;
    }
    return state;
  }

  std::vector<Mode> modes_;
};

}  // namespace

std::shared_ptr<const StateCode> bitCode(const Space& space) { return std::make_shared<BitCode>(space); }

Recoder::Recoder(const StateCode& from, const StateCode& to) : from_(from), to_(to) {
  for (std::uint32_t mode = 0; mode < from.reference.size(); ++mode) {
    if (from.reference[mode] != to.reference[mode]) differing_.push_back(mode);
  }
}

void Recoder::rebase(Excitations& state) const {
  if (&from_ == &to_) return;
  const std::size_t own = state.size();
  for (const std::uint32_t mode : differing_) {
    const auto end = state.begin() + own;
    if (std::ranges::find(state.begin(), end, mode, &Excitation::mode) == end)
      state.push_back({mode, from_.reference[mode]});
  }
  std::erase_if(state, [&](Excitation one) { return one.occupation == to_.reference[one.mode]; });
  to_.putInOrder(state);
}

}  // namespace fockspace
