// One term of the expansion: a string of operators, with a determinant for each block of G. At most one pair,
// the worm, has no hybridization line; such terms belong to G and not to Z (Gunacker et al., PRB 92, 155102).
#pragma once

#include "cthyb/determinant.hpp"
#include "cthyb/model.hpp"
#include "cthyb/trace.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
struct Configuration {
  explicit Configuration(const Model<Scalar>& model)
      : model(&model),
        trace(model.atom),
        determinants(model.components.blocks.size(), Determinant(model.delta)) {}

  int blockOf(const Event& event) const { return model->components.blockOf[flavorOf(event.op)]; }
  Determinant<Scalar>& determinantOf(const Event& event) { return determinants[blockOf(event)]; }
  Vertex vertexOf(const Event& event) const { return {event.time + seam, flavorOf(event.op)}; }
  int slotOf(const Event& event) const {
    return determinants[blockOf(event)].slotOf(isCreator(event.op), event.time + seam);
  }

  // Inverts the blocks of this bit mask afresh. Returns ln |Π det| of those.
  double rebuild(unsigned blocks) {
    const auto isChosen = [&](std::size_t block) { return blocks >> block & 1; };
    for (std::size_t b = 0; b < determinants.size(); ++b) {
      if (isChosen(b)) determinants[b].clear();
    }
    for (const Event& event : trace.events()) {
      if (!event.isWorm && isChosen(blockOf(event)))
        determinantOf(event).append(isCreator(event.op), vertexOf(event));
    }
    double logarithm = 0;
    for (std::size_t b = 0; b < determinants.size(); ++b) {
      if (isChosen(b)) logarithm += determinants[b].invert();
    }
    return logarithm;
  }

  const Model<Scalar>* model;
  Trace<Scalar> trace;
  std::vector<Determinant<Scalar>> determinants;
  Tick seam = 0;  // the absolute time from which the trace counts
  bool hasWorm = false;
};

}  // namespace fockspace::cthyb
