// Reduced density matrices and entanglement.
#include "addon/operator_records.hpp"
#include "subsystem/partial_trace.hpp"
#include "subsystem/reduced_state.hpp"

namespace fockspace::addon {
namespace {

struct Reduction {
  BasisPointer basis;
  std::vector<int> positions;  // of the modes to keep
  std::vector<int> signOrder;  // the modes whose creators stand leftmost, in order

  Region region() const { return {{basis->space(), positions}, {basis->space(), signOrder}}; }
};
FOCKSPACE_RECORD(Reduction, "NativeReduction", basis, positions, signOrder);

// `rows` are the Fock numbers of the result, which is added to `zeros`.
void traceOut(const Context& context, Reduction reduction, MatrixPointer matrix, std::span<State> rows,
              VectorView zeros) {
  const Region region = reduction.region();
  matrix->validate("The matrix");
  const RegionStates states(region.modes, rows);
  partialTrace(*matrix, *reduction.basis->table(context), region, states,
               zeros.ofSize(states.size() * states.size()), context);
}
FOCKSPACE_EXPORT(traceOut, reduction, matrix, rows, zeros);

WaveFunction waveFunctionOf(const Reduction& reduction, StateVector vector, const Context& context) {
  context.memory().hold(vector.data.bytes());
  return {*reduction.basis, std::move(vector.data), vector.isComplex, context};
}

Work<Buffer<double>> reduceVector(Reduction reduction, StateVector vector, std::vector<State> rows) {
  return [=, vector = std::move(vector)](const Context& context) mutable {
    const Region region = reduction.region();
    return reducedDensityMatrix(waveFunctionOf(reduction, std::move(vector), context), region,
                                {region.modes, rows}, context);
  };
}
FOCKSPACE_EXPORT(reduceVector, reduction, vector, rows);

Work<std::vector<double>> schmidtWeights(Reduction reduction, StateVector vector) {
  return [=, vector = std::move(vector)](const Context& context) mutable {
    return entanglementSpectrum(waveFunctionOf(reduction, std::move(vector), context), reduction.region(),
                                context);
  };
}
FOCKSPACE_EXPORT(schmidtWeights, reduction, vector);

}  // namespace
}  // namespace fockspace::addon
