#include "solvers/start_vectors.hpp"

#include "solvers/ground_state.hpp"

namespace fockspace {
namespace {

// Below this, the squares of the elements lose digits.
constexpr double leastSquaredNorm = 1e-280;

// If z is an eigenvector of a real H, so are its real and its imaginary part.
StateVector largerPart(const StateVector& z, const VectorOps& ops) {
  double realExcess = 0;
  for (std::size_t i = 0; i < z.size(); ++i) {
    const Complex element = z.elements().get(i);
    realExcess += element.real() * element.real() - element.imag() * element.imag();
  }
  const std::size_t offset = ops.total(realExcess) >= 0 ? 0 : 1;
  StateVector part = StateVector::zeros(z.size(), false);
  for (std::size_t i = 0; i < z.size(); ++i) part.data[i] = z.data[2 * i + offset];
  return part;
}

void keepLowest(std::vector<VectorOps::Vector>& vectors, std::size_t count, const LinearMap& hamiltonian,
                const VectorOps& ops) {
  VectorOps::Vector scratch = ops.zeros();
  std::vector<Level> levels;
  for (auto& vector : vectors)
    levels.push_back(measureLevel(hamiltonian, std::move(vector), scratch.data(), ops));
  std::ranges::stable_sort(levels, {}, &Level::energy);
  vectors.resize(count);
  for (std::size_t k = 0; k < count; ++k) vectors[k] = std::move(levels[k].vector);
}

}  // namespace

void admitStarts(const Starts& starts, Share share, bool complexProblem, const Context& context) {
  for (std::size_t k = 0; k < starts.size(); ++k) {
    const StateVector& start = starts[k];
    const std::string name = starts.size() == 1 ? "start" : "start[" + std::to_string(k) + "]";
    if (start.size() != share.size) throw Error("INVALID_ARGUMENT", name + " has been detached or resized.");
    const double* x = start.data.data();
    const double squaredNorm = VectorOps(share, start.isComplex, context).dot(x, x);
    if (!std::isfinite(squaredNorm))
      throw Error("NOT_FINITE", name + " has an element that is not finite, or a norm above 1e154.");
    if (squaredNorm < leastSquaredNorm) {
      throw Error("INVALID_ARGUMENT",
                  name + " is 0, or has a norm below 1e-140. Rescale it, or leave it out.");
    }
    context.memory().hold(vectorBytes(share.size, start.isComplex || complexProblem));
  }
}

std::vector<VectorOps::Vector> loadStarts(Starts starts, std::size_t count, const Loader& load,
                                          const LinearMap& hamiltonian, const VectorOps& ops) {
  std::vector<VectorOps::Vector> vectors;
  for (StateVector& given : starts) {
    StateVector start = std::move(given);  // so that each is freed once it is loaded
    if (start.isComplex && !hamiltonian.isComplex()) start = largerPart(start, ops);
    vectors.push_back(ops.zeros());
    load(start.elements(), vectors.back().data());
    ops.normalize(vectors.back().data());
  }
  if (vectors.size() > count) keepLowest(vectors, count, hamiltonian, ops);
  return vectors;
}

}  // namespace fockspace
