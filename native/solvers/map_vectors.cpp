#include "solvers/map_vectors.hpp"

#include "basis/amplitudes.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "wide/excitation_map.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 4096;

// The maps, one after another, on the States of two bases.
class StateMapper {
 public:
  StateMapper(const std::vector<ModeMap>& maps, const Basis& from, const Basis& to, const Context& context)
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
  const std::vector<ModeMap>& maps_;
  const Space& space_;
  std::shared_ptr<const StateCode> from_, to_;
  Recoder recoder_;
  std::vector<ExcitationMap> wideMaps_;
};

}  // namespace

std::vector<StateVector> mapVectors(const std::vector<StateVector>& vectors, const std::vector<ModeMap>& maps,
                                    const Basis& from, const Basis& to, const Context& context) {
  const auto source = from.table(context), target = to.table(context);
  const std::size_t dim = source->size();
  const bool hasPhases = from.isComplex() || to.isComplex() || !std::ranges::all_of(maps, &ModeMap::isReal);
  double bytes = 0;
  for (const StateVector& vector : vectors) {
    if (vector.size() != dim || target->size() != dim)
      throw Error("INTERNAL", "Two equivalent sectors differ in size.");
    bytes += vectorBytes(dim, vector.isComplex || hasPhases);
  }
  context.memory().hold(bytes);
  const Reservation room = context.reserve(bytes, inBasisOf("Copying states", dim));
  std::vector<StateVector> images;
  for (const StateVector& vector : vectors)
    images.push_back(StateVector::zeros(dim, vector.isComplex || hasPhases));

  const StateMapper mapper(maps, from, to, context);
  context.parallelRanges(dim, grain, [&](std::size_t begin, std::size_t end) {
    Excitations excitations, scratch;
    source->forEach(begin, end, [&](std::size_t i, Representative representative) {
      const Component state = mapper({representative.state, representative.amplitude}, excitations, scratch);
      const Location place = state.state == StateCode::absent ? Location{} : target->locate(state.state);
      if (place.amplitude == 0.0) throw Error("INTERNAL", "A symmetry takes a state out of its sector.");
      const Complex phase = state.amplitude / place.amplitude;
      for (std::size_t k = 0; k < vectors.size(); ++k) {
        const Elements<double> image{images[k].data.data(), images[k].isComplex};
        image.set(place.index, phase * vectors[k].elements().get(i));
      }
    });
  });
  return images;
}

}  // namespace fockspace
