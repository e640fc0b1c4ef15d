// A mode map U acting on excitations. The fermionic sign of U|state> is a quadratic form in the occupations,
// modulo 2. About the reference state it is therefore a constant, a part for each excited fermion, and the
// parity of the order into which U puts the excited fermions.
#pragma once

#include "basis/mode_map.hpp"
#include "basis/state_code.hpp"

namespace fockspace {

// Takes these distinct modes to the first places, in their order. The others follow in theirs.
ModeMap movingLeft(const std::vector<int>& modes, const Space& space);

class ExcitationMap {
 public:
  // All three must outlive it.
  ExcitationMap(const ModeMap& map, const Space& space, const std::vector<std::uint32_t>& reference);

  // U|state> = phase |image>. The image is in no order.
  void image(std::span<const Excitation> state, Excitations& out) const;
  Complex phase(std::span<const Excitation> state) const;

  // The modes whose images are excited in U|reference>.
  const std::vector<std::uint32_t>& restless() const { return restless_; }

 private:
  Excitation imageOf(Excitation one) const {
    const bool isReversed = map_.isReversed[one.mode];
    return {std::uint32_t(map_.image[one.mode]),
            isReversed ? space_.modes[one.mode].dim - 1 - one.occupation : one.occupation};
  }
  bool isFermion(std::uint32_t mode) const { return space_.modes[mode].kind == ModeKind::fermion; }

  const ModeMap& map_;
  const Space& space_;
  const std::vector<std::uint32_t>& reference_;
  Complex phaseOfReference_ = 1;
  std::vector<bool> flipsSign_;  // by mode
  std::vector<std::uint32_t> restless_;
};

}  // namespace fockspace
