// Reduced density matrices and entanglement.
#include "addon/operator_records.hpp"
#include "subsystem/partial_trace.hpp"
#include "subsystem/reduced_state.hpp"
#include "subsystem/split_basis.hpp"

namespace fockspace::addon {
namespace {

struct Reduction {
  BasisPointer basis;
  std::vector<int> positions;  // of the modes to keep
  std::vector<int> signOrder;  // the modes whose creators stand leftmost, in order

  SplitBasis split(Words rows, const Context& context) const {
    return splitBasis(basis, positions, signOrder, rows, context);
  }
};
FOCKSPACE_RECORD(Reduction, "NativeReduction", basis, positions, signOrder);

// `rows` are the Fock numbers of the result, which is added to `zeros`.
void traceOut(const Context& context, Reduction reduction, MatrixPointer matrix, std::span<State> rows,
              VectorView zeros) {
  matrix->validate("The matrix");
  const SplitBasis split = reduction.split(rows, context);
  const RegionStates states = split.regionStates();
  partialTrace(*matrix, *split.basis->table(context), split.region, states,
               zeros.ofSize(states.size() * states.size()), context);
}
FOCKSPACE_EXPORT(traceOut, reduction, matrix, rows, zeros);

WaveFunction waveFunctionOf(const SplitBasis& split, StateVector vector, const Context& context) {
  context.memory().hold(vector.data.bytes());
  return {*split.basis, std::move(vector.data), vector.isComplex, context};
}

Work<Buffer<double>> reduceVector(Reduction reduction, StateVector vector, std::vector<State> rows) {
  return [=, vector = std::move(vector)](const Context& context) mutable {
    const SplitBasis split = reduction.split(rows, context);
    return reducedDensityMatrix(waveFunctionOf(split, std::move(vector), context), split.region,
                                split.regionStates(), context);
  };
}
FOCKSPACE_EXPORT(reduceVector, reduction, vector, rows);

Work<std::vector<double>> schmidtWeights(Reduction reduction, StateVector vector) {
  return [=, vector = std::move(vector)](const Context& context) mutable {
    const SplitBasis split = reduction.split({}, context);
    return entanglementSpectrum(waveFunctionOf(split, std::move(vector), context), split.region, context);
  };
}
FOCKSPACE_EXPORT(schmidtWeights, reduction, vector);

}  // namespace
}  // namespace fockspace::addon
