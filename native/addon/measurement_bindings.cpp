// Matrix elements between states, and thermal traces.
#include "addon/operator_records.hpp"
#include "distributed/shares.hpp"
#include "solvers/observables/correlations.hpp"
#include "solvers/observables/ensemble_averages.hpp"
#include "solvers/observables/observables.hpp"
#include "solvers/thermal/traces.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(TraceRequest, "TraceRequest", temperatures, observables, method, samples, tolerance,
                 maxIterations, seed, stream);
FOCKSPACE_RECORD(EnsemblePart, "EnsemblePart", basis, vectors, weights);

namespace {

using Values = std::vector<Complex>;

struct StateInBasis {
  StateVector vector;
  BasisPointer basis;

  // Also counts the vector against the job's memory.
  void admit(const Communicator* comm, const Context& context) const {
    context.memory().hold(vector.data.bytes());
    requireUsable(vector, shareOf(*basis, comm, context), context);
  }
};
FOCKSPACE_RECORD(StateInBasis, "NativeState", vector, basis);

// Without a bra, the ket serves as one.
Work<Values> matrixElements(std::vector<Monomials> operators, std::optional<StateInBasis> bra,
                            StateInBasis ket, OptionalCommunicator comm) {
  return [operators = std::move(operators), bra = std::move(bra), ket = std::move(ket),
          comm](const Context& context) {
    if (bra) bra->admit(pointerTo(comm), context);
    ket.admit(pointerTo(comm), context);
    const StateInBasis& left = bra ? *bra : ket;
    const auto use = bra ? Observables::Use::transitions : Observables::Use::expectations;
    return Observables(operators, *ket.basis, *left.basis, use, context, pointerTo(comm))
        .matrixElements(left.vector.elements(), ket.vector.elements());
  };
}
FOCKSPACE_EXPORT(matrixElements, operators, bra, ket, comm);

Work<Values> ensembleAverages(std::vector<Monomials> operators, std::vector<EnsemblePart> parts) {
  return [operators = std::move(operators), parts = std::move(parts)](const Context& context) {
    return fockspace::ensembleAverages(operators, parts, context);
  };
}
FOCKSPACE_EXPORT(ensembleAverages, operators, parts);

// <v|left[i] right[j]|v>, row after row, with one factor applied at a time.
Work<Values> correlationsOfFactors(std::vector<Monomials> left, std::vector<Monomials> right,
                                   StateInBasis state, OptionalCommunicator comm) {
  return [=, state = std::move(state)](const Context& context) {
    state.admit(pointerTo(comm), context);
    return correlations(left, right, state.basis, state.vector, pointerTo(comm), context);
  };
}
FOCKSPACE_EXPORT(correlationsOfFactors, left, right, state, comm);

// The fields of an Ensemble, by temperature.
struct EnsembleArrays {
  std::vector<double> lowest, partition, mean, variance;
  Values averages;
};
FOCKSPACE_RECORD(EnsembleArrays, "NativeEnsembles", lowest, partition, mean, variance, averages);

// One entry for each random vector, or a single one if the trace is exact.
Work<std::vector<EnsembleArrays>> thermalTraces(OperatorPointer hamiltonian, TraceRequest request) {
  return [=](const Context& context) {
    std::vector<EnsembleArrays> samples;
    for (const auto& sample : fockspace::thermalTraces(*hamiltonian, request, context)) {
      EnsembleArrays& arrays = samples.emplace_back();
      for (const Ensemble& ensemble : sample) {
        arrays.lowest.push_back(ensemble.lowest);
        arrays.partition.push_back(ensemble.partition);
        arrays.mean.push_back(ensemble.mean);
        arrays.variance.push_back(ensemble.variance);
        arrays.averages.insert(arrays.averages.end(), ensemble.averages.begin(), ensemble.averages.end());
      }
    }
    return samples;
  };
}
FOCKSPACE_EXPORT(thermalTraces, hamiltonian, request);

}  // namespace
}  // namespace fockspace::addon
