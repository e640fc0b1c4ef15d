#include "wide/excitation_map.hpp"

#include <algorithm>

namespace fockspace {
namespace {

// For each position, how many of the marks come before it.
std::vector<std::uint32_t> countsBelow(const std::vector<bool>& marks) {
  std::vector<std::uint32_t> counts{0};
  for (const bool isMarked : marks) counts.push_back(counts.back() + isMarked);
  return counts;
}

bool isOddPermutation(std::vector<std::uint32_t> permutation) {
  bool isOdd = false;
  for (std::uint32_t k = 0; k < permutation.size(); ++k) {
    for (; permutation[k] != k; isOdd = !isOdd) std::swap(permutation[k], permutation[permutation[k]]);
  }
  return isOdd;
}

}  // namespace

ModeMap movingLeft(const std::vector<int>& modes, const Space& space) {
  ModeMap map{std::vector<int>(space.size(), -1), std::vector<std::uint8_t>(space.size()), {}};
  int next = 0;
  for (const int mode : modes) {
    if (map.image.at(mode) >= 0) throw Error("INVALID_ARGUMENT", "A mode is listed twice.");
    map.image[mode] = next++;
  }
  for (int& place : map.image) {
    if (place < 0) place = next++;
  }
  return map;
}

// The image of a creator passes the full modes of U|0> below it. It changes places with those fermions of the
// reference that are below it either before the map or after, but not both.
ExcitationMap::ExcitationMap(const ModeMap& map, const Space& space,
                             const std::vector<std::uint32_t>& reference)
    : map_(map), space_(space), reference_(reference), flipsSign_(space.size()) {
  std::vector<bool> isFull(space.size()), isImageOfFull(space.size()), isImageOfReversed(space.size());
  for (std::uint32_t mode = 0; mode < reference.size(); ++mode) {
    const Excitation moved = imageOf({mode, reference[mode]});
    if (moved.occupation != reference[moved.mode]) restless_.push_back(mode);
    if (reference[mode] > 0) phaseOfReference_ *= unitPower(map.phase(mode), reference[mode]);
    if (!isFermion(mode)) continue;
    isFull[mode] = isImageOfFull[moved.mode] = reference[mode] > 0;
    isImageOfReversed[moved.mode] = map.isReversed[mode];
  }
  const auto before = countsBelow(isFull), after = countsBelow(isImageOfFull),
             passed = countsBelow(isImageOfReversed);
  std::vector<std::uint32_t> newOrder;
  bool isOdd = false;
  for (std::uint32_t mode = 0; mode < reference.size(); ++mode) {
    if (!isFermion(mode)) continue;
    const int target = map.image[mode];
    flipsSign_[mode] = (passed[target] + before[mode] + after[target]) % 2;
    if (!isFull[mode]) continue;
    newOrder.push_back(after[target]);
    isOdd ^= passed[target] % 2;
  }
  if (isOdd != isOddPermutation(std::move(newOrder))) phaseOfReference_ = -phaseOfReference_;
}

void ExcitationMap::image(std::span<const Excitation> state, Excitations& out) const {
  out.clear();
  for (const Excitation one : state) out.push_back(imageOf(one));
  if (restless_.empty()) return;
  for (const std::uint32_t mode : restless_) {
    if (std::ranges::find(state, mode, &Excitation::mode) == state.end())
      out.push_back(imageOf({mode, reference_[mode]}));
  }
  std::erase_if(out, [&](Excitation one) { return one.occupation == reference_[one.mode]; });
}

Complex ExcitationMap::phase(std::span<const Excitation> state) const {
  Complex result = phaseOfReference_;
  bool isOdd = false;
  for (std::size_t k = 0; k < state.size(); ++k) {
    const auto [mode, occupation] = state[k];
    if (!map_.phases.empty())
      result *= unitPower(map_.phases[mode], std::int64_t(occupation) - reference_[mode]);
    if (!isFermion(mode)) continue;
    isOdd ^= flipsSign_[mode];
    for (const Excitation other : state.first(k))
      isOdd ^= isFermion(other.mode) && (other.mode < mode) != (map_.image[other.mode] < map_.image[mode]);
  }
  return isOdd ? -result : result;
}

}  // namespace fockspace
