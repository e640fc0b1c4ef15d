#pragma once

#include "basis/amplitudes.hpp"
#include "basis/mode_map.hpp"
#include "wide/excitation_map.hpp"

namespace fockspace {

// The maps, one after another, on the States of two bases.
class StateMapper {
 public:
  StateMapper(std::span<const ModeMap> maps, const Basis& from, const Basis& to, const Context& context)
      : maps_(maps),
        space_(from.space()),
        from_(codeOf(from, context)),
        to_(codeOf(to, context)),
        recoder_(*from_, *to_) {
    if (!space_.isWide()) return;
    for (const ModeMap& map : maps) wideMaps_.emplace_back(map, space_, from_->reference);
  }

  // The state may be StateCode::absent.
  Component operator()(Component given, Excitations& state, Excitations& scratch) const {
    if (!space_.isWide()) {
      for (const ModeMap& map : maps_) {
        const Component image = mapped(map, space_, given.state);
        given = {image.state, given.amplitude * image.amplitude};
      }
      return given;
    }
    from_->decode(given.state, state);
    for (const ExcitationMap& map : wideMaps_) {
      given.amplitude *= map.phase(state);
      map.image(state, scratch);
      std::swap(state, scratch);
    }
    recoder_.rebase(state);
    return {to_->encode(state), given.amplitude};
  }

 private:
  std::span<const ModeMap> maps_;
  const Space& space_;
  std::shared_ptr<const StateCode> from_, to_;
  Recoder recoder_;
  std::vector<ExcitationMap> wideMaps_;
};

}  // namespace fockspace
