// Resolvents and correlators, as sums of poles.
#include "addon/operator_records.hpp"
#include "solvers/spectra/eigenstate_check.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(Accuracy, "NativeAccuracy", method, tolerance, broadening, frequencies, maxIterations);
FOCKSPACE_RECORD(WeightedState, "NativeWeightedState", vector, energy, weight);
FOCKSPACE_RECORD(Source, "NativeSource", basis, states, hamiltonian, left, right);
FOCKSPACE_RECORD(EigenstateCheck, "EigenstateCheck", residual, meanEnergy, normBound);
FOCKSPACE_RECORD(Tridiagonal, "NativeRun", alpha, beta);

namespace {

// A PoleTable::Function as typed arrays, since it can have millions of poles.
struct PoleArrays {
  std::vector<double> energies;
  std::vector<Complex> weights;
  std::vector<double> shares;  // for each, a position in `runs`, a scale and a power
  double scale;
  Complex staticWeight;
};
FOCKSPACE_RECORD(PoleArrays, "NativePoles", energies, weights, shares, scale, staticWeight);

struct PoleResult {
  std::vector<PoleArrays> functions;  // row after row
  std::vector<Tridiagonal> runs;
};
FOCKSPACE_RECORD(PoleResult, "NativePoleTable", functions, runs);

PoleResult resultOf(PoleTable table) {
  PoleResult result{{}, std::move(table.runs)};
  for (PoleTable::Function& function : table.functions) {
    PoleArrays arrays{{}, {}, {}, function.scale, function.staticWeight};
    for (const PoleTable::Pole& pole : std::exchange(function.poles, {})) {
      arrays.energies.push_back(pole.energy);
      arrays.weights.push_back(pole.weight);
    }
    for (const auto& [run, scale, power] : function.shares)
      arrays.shares.insert(arrays.shares.end(), {double(run), scale, double(power)});
    result.functions.push_back(std::move(arrays));
  }
  return result;
}

Work<PoleResult> diagonalResolvent(OperatorPointer hamiltonian, StateVector vector, Accuracy accuracy,
                                   OptionalCommunicator comm) {
  return [=, vector = std::move(vector)](const Context& context) {
    return resultOf(fockspace::diagonalResolvent(*hamiltonian, vector, accuracy, pointerTo(comm), context));
  };
}
FOCKSPACE_EXPORT(diagonalResolvent, hamiltonian, vector, accuracy, comm);

struct CorrelatorResult {
  PoleResult table;
  std::vector<EigenstateCheck> checks;  // source after source, if they were asked for
};
FOCKSPACE_RECORD(CorrelatorResult, "NativeCorrelator", table, checks);

// `sign` is the factor of the part with the operators exchanged.
Work<CorrelatorResult> correlate(std::vector<Source> sources, double sign, Accuracy accuracy,
                                 bool checksStates, OptionalCommunicator comm) {
  return [=, sources = std::move(sources)](const Context& context) {
    CorrelatorResult result{resultOf(fockspace::correlate(sources, sign, accuracy, pointerTo(comm), context)),
                            {}};
    if (!checksStates) return result;
    for (const Source& source : sources)
      std::ranges::copy(checkEigenstates(source, context), std::back_inserter(result.checks));
    return result;
  };
}
FOCKSPACE_EXPORT(correlate, sources, sign, accuracy, checksStates, comm);

}  // namespace
}  // namespace fockspace::addon
