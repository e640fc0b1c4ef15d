// The reduced density matrices of fermions.
#include "addon/operator_records.hpp"
#include "solvers/observables/density_matrices.hpp"

namespace fockspace::addon {
namespace {

Work<StateVector> densityMatrix(int bodies, StateVector vector, BasisPointer basis) {
  return [=, vector = std::move(vector)](const Context& context) {
    context.memory().hold(vector.data.bytes());
    requireUsable(vector, basis->table(context)->size(), context);
    return fockspace::densityMatrix(bodies, *basis, vector, context);
  };
}
FOCKSPACE_EXPORT(densityMatrix, bodies, vector, basis);

}  // namespace
}  // namespace fockspace::addon
