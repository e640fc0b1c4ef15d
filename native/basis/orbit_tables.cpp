#include "basis/orbit_tables.hpp"

#include <algorithm>

namespace fockspace {

OrbitTables::OrbitTables(const Space& space, const SymmetryGroup& group, const Cut& cut,
                         const Context& context)
    : space_(space),
      order_(group.elements().size()),
      width_((order_ + simd::maxLanes - 1) / simd::maxLanes * simd::maxLanes),
      keyStarts_(space.size()) {
  int start = space.totalBits;
  for (const int mode : cut.order()) {
    start -= space.modes[mode].width;
    keyStarts_[mode] = start;
  }
  const std::size_t nibbleRows = (space.totalBits + nibbleBits - 1) / nibbleBits * nibbleValues;
  context.requireMemory(double(sizeof(Key)) * width_ * (nibbleRows + space.size() + 3 * 64),
                        "The tables of the symmetry group");
  units_ = Buffer<Key>(space.size() * width_);
  origin_ = Buffer<Key>(width_);
  nibbles_ = Buffer<Key>(nibbleRows * width_);
  tabulatePhases(group);

  context.parallelRanges(width_, 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t g = begin; g < end; ++g) {
      const ModeMap& element = group.elements()[g < order_ ? g : 0].map;
      for (int m = 0; m < space.size(); ++m) {
        const Mode& mode = space.modes[m];
        if (mode.width == 0) continue;
        Key unit = Key(1) << keyStarts_[element.image[m]];
        if (element.isReversed[m]) {
          origin_[g] += unit * (mode.dim - 1);
          unit = -unit;
        }
        units_[m * width_ + g] = unit;
        for (int bit = mode.start; bit < mode.start + mode.width; ++bit) {
          const int firstRow = bit / nibbleBits * nibbleValues;
          for (int value = 0; value < nibbleValues; ++value) {
            const bool hasBit = (value >> (bit % nibbleBits)) & 1;
            if (hasBit) nibbles_[(firstRow + value) * width_ + g] += unit;
          }
          unit = State(unit) << 1;
        }
      }
    }
  });
}

// The signs are those of phaseOn.
void OrbitTables::tabulatePhases(const SymmetryGroup& group) {
  const auto hasPhases = [](const Symmetry& g) { return !g.map.phases.empty(); };
  inversions_ = Buffer<State>(space_.fermions ? 64 * order_ : 0);
  phases_ = Buffer<Complex>(std::ranges::any_of(group.generators(), hasPhases) ? 64 * order_ : 0);
  for (std::size_t g = 0; g < order_; ++g) {
    const auto& [map, character] = group.elements()[g];
    characters_.push_back(character);
    for (int m = 0; m < space_.size(); ++m) {
      const Mode& mode = space_.modes[m];
      for (int bit = 0; bit < mode.width && phases_.size() > 0; ++bit)
        phases_[64 * g + mode.start + bit] = unitPower(map.phase(m), std::int64_t(1) << bit);
      for (int other = 0; other < space_.size() && mode.kind == ModeKind::fermion; ++other) {
        if (space_.modes[other].kind != ModeKind::fermion || map.image[other] >= map.image[m]) continue;
        if (other > m) inversions_[64 * g + mode.start] ^= space_.modes[other].bits();
        if (map.isReversed[other]) inversions_[64 * g + mode.start] ^= mode.bits();
      }
    }
  }
}

int OrbitTables::rowsFor(State bits, const Key** rows) const {
  int count = 0;
  for (std::size_t firstRow = 0; bits; firstRow += nibbleValues) {
    const State nibble = bits % nibbleValues;
    // The row of a nibble of 0 is overwritten by the next, which spares a branch.
    rows[count] = &nibbles_[(firstRow + nibble) * width_];
    count += nibble != 0 ? 1 : 0;
    bits >>= nibbleBits;
  }
  return count;
}

void OrbitTables::images(State state, Key* out) const {
  const Key* rows[1 + mostNibbles] = {origin_.data()};
  simd::fastest().sumKeys(rows, 1 + rowsFor(state, rows + 1), width_, out);
}

void OrbitTables::imageShifts(const Shifts& shifts, Key* out) const {
  std::fill_n(out, width_, 0);
  for (const auto& [mode, shift] : shifts) {
    for (std::size_t g = 0; g < width_; ++g) out[g] += shift * unit(mode, g);
  }
}

State OrbitTables::stateOf(Key key) const {
  State state = 0;
  for (int m = 0; m < space_.size(); ++m) {
    state |= (State(key) >> keyStarts_[m] << space_.modes[m].start) & space_.modes[m].bits();
  }
  return state;
}

void OrbitTables::components(Representative representative, std::vector<Component>& out) const {
  std::vector<Key> keys(width_);
  images(representative.state, keys.data());
  out.clear();
  for (std::size_t g = 0; g < order_; ++g)
    out.push_back({stateOf(keys[g]), std::conj(ratio(g, representative.state)) * representative.amplitude});
  std::ranges::sort(out, {}, &Component::state);
  out.erase(std::ranges::unique(out, {}, &Component::state).begin(), out.end());
}

// With U|state> = phase |image>: χ <image|ψ> = <image|U|ψ> = phase <state|ψ>.
Complex OrbitTables::ratio(std::size_t g, State state) const {
  State passed = 0;
  for (State rest = state & space_.fermions; rest; rest &= rest - 1) {
    passed ^= inversions_[64 * g + std::countr_zero(rest)];
  }
  Complex result = characters_[g] * paritySign(state & passed);
  for (State rest = phases_.size() > 0 ? state : 0; rest; rest &= rest - 1)
    result *= std::conj(phases_[64 * g + std::countr_zero(rest)]);
  return result;
}

}  // namespace fockspace
