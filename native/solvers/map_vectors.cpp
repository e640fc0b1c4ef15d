#include "solvers/map_vectors.hpp"

#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/state_mapper.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 4096;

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
