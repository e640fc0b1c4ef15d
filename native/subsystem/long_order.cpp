#include "subsystem/long_order.hpp"

#include <numeric>

#include "wide/excitation_map.hpp"

namespace fockspace {

void LongBits::set(std::size_t bit) {
  words_.resize(std::max(words_.size(), bit / 64 + 1));
  words_[bit / 64] |= std::uint64_t(1) << bit % 64;
}

double paritySign(const LongBits& bits) {
  return paritySign(std::reduce(bits.words().begin(), bits.words().end(), State(0), std::bit_xor()));
}

std::vector<LongBits> LongOrder::listOf(Words words, std::size_t bits) {
  std::vector<LongBits> list;
  for (const std::size_t width = wordsFor(bits); !words.empty(); words = words.subspan(width))
    list.emplace_back(words.first(width));
  return list;
}

LongOrder::LongOrder(const Space& space, const std::vector<int>& modes) {
  const ModeMap reordering = movingLeft(modes, space);
  std::vector<std::size_t> starts;
  for (int m = 0; m < space.size(); ++m) {
    const Mode& mode = space.modes[m];
    starts.push_back(places_.size());
    places_.insert(places_.end(), mode.width, mode.kind == ModeKind::fermion ? reordering.image[m] : -1);
  }
  for (const int mode : modes) {
    for (int bit = 0; bit < space.modes[mode].width; ++bit)
      bits_.set(unpacked_.emplace_back(starts[mode] + bit));
  }
}

LongBits LongOrder::stateOf(const LongBits& fockNumber) const {
  LongBits state;
  fockNumber.forEachBit([&](std::size_t bit) { state.set(unpacked_.at(bit)); });
  return state;
}

// Each fermion passes those that were before it and now come after it.
double LongOrder::sign(const LongBits& state) const {
  std::vector<State> placed(places_.size() / 64 + 1);
  State passed = 0;
  state.forEachBit([&](std::size_t bit) {
    const int place = places_.at(bit);
    if (place < 0) return;
    placed.resize(std::max<std::size_t>(placed.size(), place / 64 + 1));
    passed ^= placed[place / 64] >> place % 64;
    for (std::size_t k = place / 64 + 1; k < placed.size(); ++k) passed ^= placed[k];
    placed[place / 64] |= State(1) << place % 64;
  });
  return paritySign(passed);
}

}  // namespace fockspace
