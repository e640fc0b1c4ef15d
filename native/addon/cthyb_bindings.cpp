// The continuous-time impurity solver.
#include "addon/operator_records.hpp"
#include "cthyb/hybridization_fit.hpp"
#include "cthyb/simulation.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(cthyb::FockOperator, "NativeFockOperator", rowOffsets, columns, values);
FOCKSPACE_RECORD(cthyb::MatrixPattern, "NativeMatrixPattern", flavors, realParts, imaginaryParts);
FOCKSPACE_RECORD(cthyb::PoleSum, "NativePoleSum", poles, weights);
FOCKSPACE_RECORD(cthyb::HybridizationFit, "NativeHybridizationFit", poles, constant, slope, misfit,
                 positivePart);
FOCKSPACE_RECORD(cthyb::Problem, "NativeCtHybProblem", beta, frequencyCount, isComplex, pattern,
                 hasParticleHoleSymmetry, hybridization, hamiltonian, subspaces, orbits, observables);
FOCKSPACE_RECORD(cthyb::Budget, "NativeBudget", cycles, seconds, error, seed, stream);
FOCKSPACE_RECORD(cthyb::Measured, "NativeMeasured", values, errors);
FOCKSPACE_RECORD(cthyb::Multiplet, "NativeMultiplet", electrons, energy, degeneracy);
FOCKSPACE_RECORD(cthyb::Functions, "NativeCtHybFunctions", sigma, greens, greensInTime, sigmaMoments);
FOCKSPACE_RECORD(cthyb::Response, "NativeCtHybResponse", inFrequency, inTime);
FOCKSPACE_RECORD(cthyb::Diagnosis, "NativeDiagnosis", isSegmentPicture, isWarm, isFrozen, missesStates,
                 hasSign, largestError, largestRelativeError, cycles, warmUpCycles, walkers, movesPerCycle,
                 acceptance);
FOCKSPACE_RECORD(cthyb::Result, "NativeCtHybResult", diagnosis, sign, functions, densityMatrix, observables,
                 stateProbabilities, multipletProbabilities, orders, meanOrder, multiplets, spin, charge);

namespace {

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INTERNAL", "The arrays that describe an impurity problem do not match.");
}

void requireConsistent(const cthyb::MatrixPattern& pattern) {
  const std::size_t elements = pattern.flavors * pattern.flavors;
  requireConsistent(pattern.flavors > 0 && pattern.flavors <= cthyb::maxFlavors &&
                    pattern.realParts.size() == elements && pattern.imaginaryParts.size() == elements);
}

Work<cthyb::HybridizationFit> cthybFit(double beta, cthyb::MatrixPattern pattern,
                                       std::vector<Complex> values) {
  requireConsistent(pattern);
  requireConsistent(values.size() >= pattern.realParts.size());
  return [=, values = std::move(values)](const Context&) {
    return cthyb::fitHybridization(beta, pattern, values);
  };
}
FOCKSPACE_EXPORT(cthybFit, beta, pattern, values);

Work<cthyb::Result> cthybSimulate(cthyb::Problem problem, cthyb::Budget budget, OptionalCommunicator comm) {
  requireConsistent(problem.pattern);
  const std::size_t states = std::size_t(1) << problem.pattern.flavors;
  requireConsistent(problem.subspaces.size() == states && problem.orbits.size() == states &&
                    problem.hamiltonian.rowOffsets.size() == states + 1);
  for (const auto& observable : problem.observables)
    requireConsistent(observable.rowOffsets.size() == states + 1);
  return [=, problem = std::move(problem)](const Context& context) {
    return cthyb::simulate(problem, budget, comm ? comm->get() : nullptr, context);
  };
}
FOCKSPACE_EXPORT(cthybSimulate, problem, budget, comm);

}  // namespace
}  // namespace fockspace::addon
