// The states of a Hamiltonian nearest to an energy.
#include "addon/level_record.hpp"
#include "solvers/interior/nearest.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(NearestRequest, "NearestRequest", near, count, needsAll, wantsVectors, method, tolerance,
                 maxIterations, seed);
FOCKSPACE_RECORD(NearestStates, "NearestStates", states, iterations);
FOCKSPACE_RECORD(NearestPlan, "NearestPlan", dim, method, bytes);

namespace {

Work<NearestStates> solveNearest(OperatorPointer hamiltonian, NearestRequest request) {
  return [=](const Context& context) { return fockspace::solveNearest(*hamiltonian, request, context); };
}
FOCKSPACE_EXPORT(solveNearest, hamiltonian, request);

NearestPlan planNearest(const Context& context, OperatorPointer hamiltonian, NearestRequest request) {
  return fockspace::planNearest(*hamiltonian, request, context);
}
FOCKSPACE_EXPORT(planNearest, hamiltonian, request);

}  // namespace
}  // namespace fockspace::addon
