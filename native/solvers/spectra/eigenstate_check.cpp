#include "solvers/spectra/eigenstate_check.hpp"

#include "solvers/observables/projection.hpp"

namespace fockspace {

std::vector<EigenstateCheck> checkEigenstates(const Source& source, const Context& context) {
  const Basis& basis = *source.basis;
  const Projection hamiltonian(toTerms(source.hamiltonian, basis.space(), context), basis, basis, context);
  double normBound = 0;
  for (const Term& term : hamiltonian.terms()) normBound += term.magnitude();

  const auto isComplexState = [](const WeightedState& state) { return state.vector.isComplex; };
  const bool isComplex = hamiltonian.isComplex() || std::ranges::any_of(source.states, isComplexState);
  const std::size_t size = source.states[0].vector.size();
  const auto reservation = context.reserve(2 * vectorBytes(size, isComplex), "Checking the eigenstates");
  const auto map = hamiltonian.isZero() ? nullptr : hamiltonian.map(isComplex, 0, context);
  const VectorOps ops(size, isComplex, context);
  VectorOps::Vector unit = ops.zeros(), image = ops.zeros();

  std::vector<EigenstateCheck> checks;
  for (const WeightedState& state : source.states) {
    copyElements(state.vector.elements(), {unit.data(), isComplex}, size, context);
    if (ops.dot(unit.data(), unit.data()) > 0) ops.normalize(unit.data());
    if (map) map->apply(unit.data(), image.data(), {}, context);
    const double meanEnergy = ops.dot(unit.data(), image.data());
    const double residual = std::sqrt(ops.combine(1, image.data(), -state.energy, unit.data()));
    checks.push_back({residual, meanEnergy, normBound});
  }
  return checks;
}

}  // namespace fockspace
