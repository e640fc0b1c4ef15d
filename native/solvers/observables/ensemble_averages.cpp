#include "solvers/observables/ensemble_averages.hpp"

#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/observables/observables.hpp"
#include "solvers/side_by_side.hpp"

namespace fockspace {
namespace {

std::vector<Complex> averagesIn(const EnsemblePart& part, const std::vector<Monomials>& operators,
                                const Context& context) {
  const bool isRepeated = part.vectors.size() > 1;
  Observables observables(
      operators, *part.basis, *part.basis,
      isRepeated ? Observables::Use::repeatedExpectations : Observables::Use::expectations, context);
  std::vector<Complex> sums(operators.size());
  for (std::size_t n = 0; n < part.vectors.size(); ++n) {
    const StateVector& vector = part.vectors[n];
    requireUsable(vector, part.basis->table(context)->size(), context);
    if (isRepeated) {
      requireRoom(*part.basis, observables.workVectors(vector.isComplex), vector.isComplex, "Measuring",
                  context);
      context.report({"observables", n + 1});
    }
    const std::vector<Complex> values = observables.in(vector.elements());
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += part.weights.at(n) * values[k];
  }
  return sums;
}

}  // namespace

std::vector<Complex> ensembleAverages(const std::vector<Monomials>& operators,
                                      const std::vector<EnsemblePart>& parts, const Context& context) {
  std::vector<std::size_t> dimensions;
  for (const EnsemblePart& part : parts) {
    dimensions.push_back(part.vectors.at(0).size());
    for (const StateVector& vector : part.vectors) context.memory().hold(vector.data.bytes());
  }
  std::vector<std::vector<Complex>> shares(parts.size());
  runForEachBasis(dimensions, context, [&](std::size_t p, const Context& own) {
    shares[p] = averagesIn(parts[p], operators, own);
  });
  std::vector<Complex> sums(operators.size());
  for (const auto& share : shares) std::ranges::transform(sums, share, sums.begin(), std::plus());
  return sums;
}

}  // namespace fockspace
