#include "basis/mode_map.hpp"

#include <algorithm>
#include <numeric>

namespace fockspace {

ModeMap ModeMap::identity(int modes) {
  ModeMap map{std::vector<int>(modes), std::vector<std::uint8_t>(modes), {}};
  std::iota(map.image.begin(), map.image.end(), 0);
  return map;
}

bool ModeMap::isReal() const {
  return std::ranges::all_of(phases, [](Complex phase) { return phase.imag() == 0; });
}

// The image of each creator passes the full modes of U|0> below it, and the images of the later creators.
Complex phaseOn(const ModeMap& map, const Space& space, std::span<const std::uint32_t> occupations) {
  Complex phase = 1;
  bool isOdd = false;
  for (int m = 0; m < space.size(); ++m) {
    if (occupations[m] == 0) continue;
    phase *= unitPower(map.phase(m), occupations[m]);
    if (space.modes[m].kind != ModeKind::fermion) continue;
    for (int other = 0; other < space.size(); ++other) {
      if (space.modes[other].kind != ModeKind::fermion || map.image[other] >= map.image[m]) continue;
      isOdd ^= bool(map.isReversed[other]) != (other > m && occupations[other] > 0);
    }
  }
  return isOdd ? -phase : phase;
}

Component mapped(const ModeMap& map, const Space& space, State state) {
  Component result{0, 1};
  for (int m = 0; m < space.size(); ++m) {
    if (map.isReversed[m]) result.state |= State(space.modes[m].dim - 1) << space.modes[map.image[m]].start;
  }
  for (int m = space.size(); m-- > 0;) {
    const State occupation = space.modes[m].occupation(state);
    if (occupation == 0) continue;
    const Mode& target = space.modes[map.image[m]];
    if (!map.phases.empty()) result.amplitude *= unitPower(map.phases[m], occupation);
    if (target.kind == ModeKind::fermion)
      result.amplitude *= paritySign(result.state & space.fermions & (target.bits() - 1));
    result.state += (map.isReversed[m] ? -occupation : occupation) << target.start;
  }
  return result;
}

// Both sides act alike on all operators, so the factor shows in what they make of |0>.
MapProduct product(const ModeMap& a, const ModeMap& b, const Space& space) {
  ModeMap both = b;
  if (!a.phases.empty()) both.phases.resize(space.size(), 1);
  std::vector<std::uint32_t> afterB(space.size());
  for (int m = 0; m < space.size(); ++m) {
    const int between = b.image[m];
    both.image[m] = a.image[between];
    both.isReversed[m] ^= a.isReversed[between];
    if (!a.phases.empty())
      both.phases[m] *= b.isReversed[m] ? std::conj(a.phases[between]) : a.phases[between];
    if (b.isReversed[m]) afterB[between] = space.modes[m].dim - 1;
  }
  return {std::move(both), phaseOn(a, space, afterB)};
}

}  // namespace fockspace
