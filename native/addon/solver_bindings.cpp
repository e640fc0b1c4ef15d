// The lowest states of a Hamiltonian.
#include "addon/level_record.hpp"
#include "addon/symmetry_records.hpp"
#include "solvers/map_vectors.hpp"
#include "solvers/solve.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(Request, "SolveRequest", count, needsAll, wantsVectors, method, tolerance, maxIterations,
                 seed, ceiling, resolution);
FOCKSPACE_RECORD(Solution, "NativeSolution", levels, iterations, accuracy, rounding);
FOCKSPACE_RECORD(SolveProblem, "SolveProblem", hamiltonian, request, starts);
FOCKSPACE_RECORD(SolvePlan, "SolvePlan", dim, method, bytes);

namespace {

Work<Solution> solveLowest(OperatorPointer hamiltonian, Request request, Starts starts,
                           OptionalCommunicator comm) {
  return [=, starts = std::move(starts)](const Context& context) mutable {
    if (comm) return solveLowestOnRanks(*hamiltonian, request, **comm, context, std::move(starts));
    return fockspace::solveLowest(*hamiltonian, request, context, std::move(starts));
  };
}
FOCKSPACE_EXPORT(solveLowest, hamiltonian, request, starts, comm);

Work<std::vector<Solution>> solveSideBySide(std::vector<SolveProblem> problems) {
  return [problems = std::move(problems)](const Context& context) mutable {
    return fockspace::solveSideBySide(std::move(problems), context);
  };
}
FOCKSPACE_EXPORT(solveSideBySide, problems);

double estimatedDim(const Context& context, BasisPointer basis) { return basis->estimatedSize(context); }
FOCKSPACE_EXPORT(estimatedDim, basis);

Work<std::vector<StateVector>> mapVectors(std::vector<StateVector> vectors, std::vector<ModeMap> maps,
                                          BasisPointer from, BasisPointer to) {
  return [=, vectors = std::move(vectors)](const Context& context) {
    return fockspace::mapVectors(vectors, maps, *from, *to, context);
  };
}
FOCKSPACE_EXPORT(mapVectors, vectors, maps, from, to);

SolvePlan planSolve(const Context& context, OperatorPointer hamiltonian, Request request) {
  return fockspace::planSolve(*hamiltonian, request, context);
}
FOCKSPACE_EXPORT(planSolve, hamiltonian, request);

}  // namespace
}  // namespace fockspace::addon
