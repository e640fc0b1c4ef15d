#include "solvers/mode_map.hpp"

#include "solvers/krylov/hamiltonian.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 4096;

// U |state> amplitude
Representative mapped(Representative source, const ModeMap& map, const Space& space) {
  Representative result{0, source.amplitude};
  for (const int m : map.negated) result.amplitude *= paritySign(space.modes[m].occupation(source.state) & 1);
  for (int m = 0; m < space.size(); ++m) {
    const Mode& mode = space.modes[m];
    const bool isFermion = mode.kind == ModeKind::fermion;
    State occupation = mode.occupation(source.state);
    if (isFermion && map.swapsHoles) {
      // c(m) passes all the fermions before it on its way into the full state.
      if (occupation) result.amplitude *= paritySign(space.fermions & (mode.bits() - 1));
      occupation = 1 - occupation;
    }
    if (mode.kind == ModeKind::spin && map.flipsSpins) occupation = mode.dim - 1 - occupation;
    const int start = space.modes[map.image[m]].start;
    if (isFermion && occupation) result.amplitude *= paritySign((result.state & space.fermions) >> start);
    result.state |= occupation << start;
  }
  return result;
}

}  // namespace

std::vector<StateVector> mapVectors(const std::vector<StateVector>& vectors, const std::vector<ModeMap>& maps,
                                    const Basis& from, const Basis& to, const Context& context) {
  const auto source = from.table(context), target = to.table(context);
  const std::size_t dim = source->size();
  double bytes = 0;
  for (const StateVector& vector : vectors) {
    if (vector.size() != dim || target->size() != dim)
      throw Error("INTERNAL", "Two equivalent sectors differ in size.");
    bytes += vector.data.bytes();
  }
  context.memory().hold(bytes);
  const Reservation room = context.reserve(bytes, inBasisOf("Copying states", dim));
  std::vector<StateVector> images;
  for (const StateVector& vector : vectors) images.push_back(StateVector::zeros(dim, vector.isComplex));

  context.parallelRanges(dim, grain, [&](std::size_t begin, std::size_t end) {
    source->forEach(begin, end, [&](std::size_t i, Representative state) {
      for (const ModeMap& map : maps) state = mapped(state, map, from.space());
      const Location place = target->locate(state.state);
      if (place.amplitude == 0.0) throw Error("INTERNAL", "A symmetry takes a state out of its sector.");
      const double sign = state.amplitude * place.amplitude.real();
      for (std::size_t k = 0; k < vectors.size(); ++k) {
        const Elements<double> image{images[k].data.data(), images[k].isComplex};
        image.set(place.index, sign * vectors[k].elements().get(i));
      }
    });
  });
  return images;
}

}  // namespace fockspace
