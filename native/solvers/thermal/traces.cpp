#include "solvers/thermal/traces.hpp"

#include "runtime/random.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/krylov/krylov_space.hpp"
#include "solvers/observables/observables.hpp"
#include "solvers/solve.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Finite-temperature Lanczos";
constexpr std::size_t largestExact = 2000;

// So many temperatures share one pass through the Lanczos vectors.
constexpr std::size_t batchSize = 8;

// The run ends at the latest when the ground state's residual is this small, relative to the width.
constexpr double rounding = 1e-11;

struct Node {
  double energy, weight;
};

// With `values`, the averages of the observables at each node.
Ensemble ensembleOf(const std::vector<Node>& nodes, double temperature,
                    const std::vector<std::vector<Complex>>& values = {}) {
  Ensemble ensemble{std::ranges::min(nodes, {}, &Node::energy).energy, 0, 0, 0, {}};
  std::vector<double> shares;
  for (const auto [energy, weight] : nodes) {
    shares.push_back(weight * std::exp((ensemble.lowest - energy) / temperature));
    ensemble.partition += shares.back();
  }
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    shares[k] /= ensemble.partition;
    ensemble.mean += shares[k] * (nodes[k].energy - ensemble.lowest);
  }
  for (std::size_t k = 0; k < nodes.size(); ++k)
    ensemble.variance += shares[k] * std::pow(nodes[k].energy - ensemble.lowest - ensemble.mean, 2);
  for (std::size_t k = 0; k < values.size(); ++k) {
    ensemble.averages.resize(values[k].size());
    for (std::size_t o = 0; o < values[k].size(); ++o) ensemble.averages[o] += shares[k] * values[k][o];
  }
  return ensemble;
}

std::vector<Ensemble> exactTraces(const BoundOperator& hamiltonian, Observables& observables,
                                  const TraceRequest& request, const Context& context) {
  const DenseSpectrum spectrum(hamiltonian, !observables.empty(), false, context);
  std::vector<Node> nodes;
  for (const double energy : spectrum.energies()) nodes.push_back({energy, 1});
  std::vector<std::vector<Complex>> values;
  for (const double* vector : spectrum.vectors()) {
    context.checkpoint();
    values.push_back(observables.in({vector, hamiltonian.isComplex()}));
  }
  std::vector<Ensemble> ensembles;
  for (const double temperature : request.temperatures) {
    context.checkpoint();
    ensembles.push_back(ensembleOf(nodes, temperature, values));
  }
  return ensembles;
}

class Sampler {
 public:
  Sampler(const BoundOperator& hamiltonian, Observables& observables, const TraceRequest& request,
          const Context& context)
      : observables_(observables),
        request_(request),
        cooled_(batchFor(observables, request)),
        working_(hamiltonian, hamiltonian.isComplex(), vectorsFor(hamiltonian, observables, request), work,
                 context),
        start_(working_.ops().zeros()),
        space_(working_.map(), working_.ops(), "thermal", observables.empty() ? 0 : request.maxIterations) {
    for (Buffer<double>& vector : cooled_) vector = working_.ops().zeros();
  }

  static double vectorsFor(const BoundOperator& hamiltonian, const Observables& observables,
                           const TraceRequest& request) {
    const int start = 1, inBasisOrder = observables.empty() ? 0 : 1;
    return start + KrylovSpace::workVectors + inBasisOrder + batchFor(observables, request) +
           observables.workVectors(hamiltonian.isComplex());
  }

  std::vector<Ensemble> sample(std::size_t number) {
    const VectorOps& ops = working_.ops();
    ops.randomize(start_.data(), scramble(scramble(scramble(request_.seed + 1) + request_.stream) + number));
    ops.normalize(start_.data());
    const double u = -0.5 / std::ranges::min(request_.temperatures);
    const KrylovExponential exponential =
        space_.grow(start_.data(), {u, request_.tolerance, rounding, request_.maxIterations});
    if (!exponential.isAccurate(u, request_.tolerance, rounding)) {
      throw Error("NOT_CONVERGED",
                  std::string(work) + " did not converge within " + std::to_string(request_.maxIterations) +
                      " iterations. Raise maxIterations, tolerance or the lowest temperature.");
    }
    std::vector<Node> nodes;
    for (std::size_t k = 0; k < exponential.size(); ++k) {
      if (exponential.weight(k) > 0)
        nodes.push_back({exponential.energy(k), ops.size() * exponential.weight(k)});
    }
    std::vector<Ensemble> ensembles;
    for (const double temperature : request_.temperatures)
      ensembles.push_back(ensembleOf(nodes, temperature));
    if (!observables_.empty()) measure(exponential, ensembles);
    return ensembles;
  }

 private:
  static std::size_t batchFor(const Observables& observables, const TraceRequest& request) {
    return observables.empty() ? 0 : std::min(batchSize, request.temperatures.size());
  }

  void measure(const KrylovExponential& exponential, std::vector<Ensemble>& ensembles) {
    for (std::size_t first = 0; first < ensembles.size(); first += cooled_.size()) {
      const std::size_t count = std::min(cooled_.size(), ensembles.size() - first);
      std::vector<KrylovSpace::Sum> sums;
      for (std::size_t k = 0; k < count; ++k)
        sums.push_back(
            {exponential.expand(-0.5 / request_.temperatures[first + k]).coefficients, cooled_[k].data()});
      space_.combine(std::move(sums));
      for (std::size_t k = 0; k < count; ++k) {
        working_.ops().normalize(cooled_[k].data());
        ensembles[first + k].averages = observables_.in(working_.unload(cooled_[k].data()).elements());
      }
    }
  }

  Observables& observables_;
  const TraceRequest& request_;
  std::vector<Buffer<double>> cooled_;
  WorkingHamiltonian working_;
  Buffer<double> start_;
  KrylovSpace space_;
};

}  // namespace

std::vector<std::vector<Ensemble>> thermalTraces(const BoundOperator& hamiltonian,
                                                 const TraceRequest& request, const Context& context) {
  requireSolvable(hamiltonian, context);
  const Basis& basis = hamiltonian.to();
  Observables observables(request.observables, basis, basis, Observables::Use::repeatedExpectations, context);
  const std::size_t dim = requireRoom(basis, Sampler::vectorsFor(hamiltonian, observables, request),
                                      hamiltonian.isComplex(), work, context);
  if (dim == 0) return {};
  const bool isExact =
      request.method == Method::automatic ? dim <= largestExact : request.method == Method::dense;
  if (isExact) return {exactTraces(hamiltonian, observables, request, context)};
  context.requireMemory(3.0 * request.samples * request.temperatures.size() *
                            (sizeof(Ensemble) + sizeof(Complex) * request.observables.size()),
                        "The list of samples");
  Sampler sampler(hamiltonian, observables, request, context);
  std::vector<std::vector<Ensemble>> samples;
  while (samples.size() < request.samples) samples.push_back(sampler.sample(samples.size()));
  return samples;
}

}  // namespace fockspace
