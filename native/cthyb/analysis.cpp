#include "cthyb/analysis.hpp"

#include "cthyb/functions.hpp"

namespace fockspace::cthyb {
namespace {

// A probability whose walkers differ by less than this is not worth a warning.
constexpr double negligibleOccupation = 1e-4;

// χ = ⟨A A⟩ − ⟨A⟩², where the second term is factors[k] times that square.
Measured connected(const Statistics& statistics, Range mean, Range products, auto factorOf) {
  const Estimates average = statistics.ratios(mean, statistics.layout.responseWeight);
  Estimates chi = statistics.ratios(products, statistics.layout.responseWeight);
  for (std::size_t k = 0; k < products.size; ++k) {
    const double factor = factorOf(k) * average.means[0];
    chi.means[k] -= factor * average.means[0];
    chi.deviations.row(k) -= 2 * factor * average.deviations;
  }
  return statistics.measured(chi);
}

Response responseOf(const Statistics& statistics, const ResponseLayout& layout, double beta) {
  return {connected(statistics, layout.mean, layout.inFrequency,
                    [&](std::size_t m) { return m == 0 ? beta : 0; }),
          connected(statistics, layout.mean, layout.inTime, [](std::size_t) { return 1.0; })};
}

// Each Fock state gets an equal part of its orbit's probability.
Measured stateProbabilitiesOf(const Problem& problem, const Statistics& statistics) {
  const Measured orbits = statistics.measured(statistics.averages(statistics.layout.orbits));
  std::vector<int> sizes(orbits.values.size());
  for (const std::uint32_t orbit : problem.orbits) ++sizes[orbit];
  Measured states;
  for (const std::uint32_t orbit : problem.orbits) {
    states.values.push_back(orbits.values[orbit] / sizes[orbit]);
    states.errors.push_back(orbits.errors[orbit] / sizes[orbit]);
  }
  return states;
}

Estimates densityOf(const Problem& problem, const Components& components, const Statistics& statistics) {
  Estimates density = statistics.averages({statistics.layout.averages.start, std::size_t(components.count)});
  if (problem.hasParticleHoleSymmetry) {
    density.means.setZero();
    density.deviations.setZero();
    for (int a = 0; a < components.flavors; ++a) density.means[components.at(a, a).real.component] = 0.5;
  }
  return density;
}

}  // namespace

Result analyse(const Problem& problem, const Components& components, const Layout& layout,
               const std::vector<Bins>& bins, const std::vector<double>& frequencies, double range,
               const Context& context) {
  const Statistics statistics(layout, bins);
  Result result{};
  Diagnosis& diagnosis = result.diagnosis;
  result.sign = statistics.measured(statistics.ratios(layout.weight, layout.absoluteWeight));
  diagnosis.hasSign = result.sign.values[0] > 4 * result.sign.errors[0];
  diagnosis.largestError = INFINITY;
  if (!diagnosis.hasSign) return result;

  const SelfEnergy sigma = estimateSelfEnergy(problem, components, statistics, frequencies, range, context);
  diagnosis.largestRelativeError = sigma.largestRelativeError;
  if (!std::isfinite(sigma.largestRelativeError)) return result;
  result.functions = functionsOf(problem, components, sigma, frequencies, range, context);
  const auto& errors = result.functions.sigma.errors;
  diagnosis.largestError = 0;
  for (std::size_t k = 0; k < errors.size(); k += 2)
    diagnosis.largestError =
        std::max(diagnosis.largestError, errors[k] * errors[k] + errors[k + 1] * errors[k + 1]);
  diagnosis.largestError = std::sqrt(diagnosis.largestError);

  const Estimates density = densityOf(problem, components, statistics);
  const Estimates observables =
      statistics.averages({layout.averages.start + 3 * components.count, problem.observables.size()});
  diagnosis.missesStates = sigma.missesStates;
  diagnosis.isFrozen = sigma.isFrozen || statistics.isFrozen(density.deviations, negligibleOccupation);
  result.densityMatrix = matricesOf(components, {density.means, statistics.pooled(density.deviations)});
  result.observables = statistics.measured(observables);
  result.stateProbabilities = stateProbabilitiesOf(problem, statistics);
  result.multipletProbabilities = statistics.measured(statistics.averages(layout.multiplets));
  result.orders = statistics.measured(statistics.averages(layout.orders));
  result.meanOrder = statistics.measured(statistics.averages(layout.order));
  result.spin = responseOf(statistics, layout.spin, problem.beta);
  result.charge = responseOf(statistics, layout.charge, problem.beta);
  return result;
}

}  // namespace fockspace::cthyb
