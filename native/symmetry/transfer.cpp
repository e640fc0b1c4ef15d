#include "symmetry/transfer.hpp"

#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/observables/projection.hpp"

namespace fockspace {
namespace {

// Of the spare memory, for the operator's matrix.
constexpr double shareForMatrix = 0.25;

StateVector partOf(const StateVector& complex, int part) {
  StateVector real = StateVector::zeros(complex.size(), false);
  for (std::size_t i = 0; i < real.size(); ++i) real.data[i] = complex.data[2 * i + part];
  return real;
}

}  // namespace

std::vector<StateVector> transferStates(std::vector<StateVector> vectors, const Monomials& monomials,
                                        const Basis& from, const Basis& to, bool splitsParts,
                                        const Context& context) {
  const std::size_t cols = from.table(context)->size(), rows = to.table(context)->size();
  const Projection projection(toTerms(monomials, from.space(), context), from, to, context);
  const bool isComplex = projection.isComplex() || std::ranges::any_of(vectors, &StateVector::isComplex);
  for (const StateVector& vector : vectors) {
    if (vector.size() != cols) throw Error("INTERNAL", "A state is not in its basis.");
    context.memory().hold(vector.data.bytes());
  }
  const Reservation room = context.reserve(vectorBytes((vectors.size() + 1.0) * rows + cols, isComplex),
                                           inBasisOf("Copying states", rows));
  const auto map = projection.map(isComplex, vectors.size() > 1 ? shareForMatrix : 0, context);

  std::vector<StateVector> images;
  const auto add = [&](StateVector image) {
    VectorOps(rows, image.isComplex, context).normalize(image.data.data());
    images.push_back(std::move(image));
  };
  for (const StateVector& vector : vectors) {
    context.checkpoint();
    StateVector source = StateVector::zeros(cols, isComplex), image = StateVector::zeros(rows, isComplex);
    copyElements(vector.elements(), {source.data.data(), isComplex}, cols, context);
    map->apply(source.data.data(), image.data.data(), {}, context);
    if (isComplex && splitsParts) {
      add(partOf(image, 0));
      add(partOf(image, 1));
    } else {
      add(std::move(image));
    }
  }
  return images;
}

}  // namespace fockspace
