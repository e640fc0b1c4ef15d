// Operators between bases: their action, their matrices, and the states that they connect.
#include "addon/operator_records.hpp"
#include "kernels/assembly.hpp"
#include "kernels/partition.hpp"
#include "kernels/reachable_states.hpp"
#include "linalg/vector_ops.hpp"

namespace fockspace::addon {

FOCKSPACE_CHOICES(KernelPreference::Kind, "KernelKind", {"cheapest", KernelPreference::Kind::cheapest},
                  {"factored", KernelPreference::Kind::factored}, {"lookup", KernelPreference::Kind::lookup},
                  {"species", KernelPreference::Kind::species}, {"pairs", KernelPreference::Kind::pairs});
FOCKSPACE_RECORD(CompressedRows, "CompressedRows", rowOffsets, columns, values);

namespace {

struct PreferenceDescription {
  KernelPreference::Kind kind;
  std::size_t instructionSet;  // a position in instructionSets()
};
FOCKSPACE_RECORD(PreferenceDescription, "KernelPreference", kind, instructionSet);

std::shared_ptr<const RowBuilder> rowsOf(const BoundOperator& op, const Context& context) {
  return op.checked(context).rowBuilder(context);
}

// Those that this processor has, the fastest first.
std::vector<std::string> instructionSets() {
  std::vector<std::string> names;
  while (const simd::Routines* routines = simd::supported(names.size())) names.push_back(routines->name);
  return names;
}
FOCKSPACE_EXPORT(instructionSets);

OperatorPointer bindOperator(Monomials monomials, BasisPointer from, BasisPointer to,
                             std::optional<PreferenceDescription> given) {
  KernelPreference preference;
  if (given) preference = {given->kind, simd::supported(given->instructionSet)};
  if (!preference.routines) throw Error("INVALID_ARGUMENT", "This processor lacks that instruction set.");
  return std::make_shared<BoundOperator>(std::move(monomials), from, to, preference);
}
FOCKSPACE_EXPORT(bindOperator, monomials, from, to, preference);

void checkOperator(const Context& context, OperatorPointer op) { op->checked(context); }
FOCKSPACE_EXPORT(checkOperator, operator);

bool operatorIsComplex(OperatorPointer op) { return op->isComplex(); }
FOCKSPACE_EXPORT(operatorIsComplex, operator);

bool operatorIsHermitian(const Context& context, OperatorPointer op) {
  return !op->findNonHermitianTerm(context);
}
FOCKSPACE_EXPORT(operatorIsHermitian, operator);

// x and y must be of one type, and apart.
void applyOperator(Napi::Env env, Growing<LinearMapSource> op, VectorView x, VectorView y, int threads) {
  const Context context = foregroundContext(env, threads);
  const auto map = op->linearMap(x.isComplex, context);
  map->apply(x.ofSize(map->cols()).data, y.ofSize(map->rows()).data, {}, context);
  op.handle.reportSize();
}
FOCKSPACE_EXPORT(applyOperator, operator, x, y, threads);

// x and y must be of one type.
Complex innerProduct(Napi::Env env, VectorView x, VectorView y, std::size_t length, int threads) {
  const Context context = foregroundContext(env, threads);
  const VectorOps ops(length, x.isComplex, context);
  const double *bra = x.ofSize(length).data, *ket = y.ofSize(length).data;
  return {ops.dot(bra, ket), ops.imaginaryDot(bra, ket)};
}
FOCKSPACE_EXPORT(innerProduct, x, y, length, threads);

NewArray<double> denseMatrixOf(Napi::Env env, OperatorPointer op, int threads) {
  const Context context = foregroundContext(env, threads);
  const double parts = op->isComplex() ? 2 : 1;
  context.requireMemory(8 * parts * op->to().estimatedSize(context) * op->from().estimatedSize(context),
                        "The dense matrix");
  const auto rows = rowsOf(*op, context);
  const NewArray<double> matrix(env, parts * rows->to().size() * rows->from().size());
  assembleDense(*rows, op->isComplex(), matrix.data(), rows->from().size(), 1, context);
  return matrix;
}
FOCKSPACE_EXPORT(denseMatrixOf, operator, threads);

CompressedRows sparseMatrixOf(Napi::Env env, OperatorPointer op, int threads) {
  const Context context = foregroundContext(env, threads);
  return assembleSparse(*rowsOf(*op, context), op->isComplex(), context);
}
FOCKSPACE_EXPORT(sparseMatrixOf, operator, threads);

Labels partitionLabels(const Context& context, OperatorPointer op) {
  const double dim = op->to().estimatedSize(context);
  context.requireMemory(8 * dim, "The partition");
  if (dim >= 0x1p32) throw Error("LIMIT_EXCEEDED", "A partition must have fewer than 2^32 states.");
  return connectedComponents(*rowsOf(*op, context), context);
}
FOCKSPACE_EXPORT(partitionLabels, operator);

// A source and a target for each connection.
Labels partitionConnections(const Context& context, std::span<std::uint32_t> labels, OperatorPointer op) {
  Labels flat;
  for (const auto& [source, target] : findConnections(*rowsOf(*op, context), labels, context))
    flat.insert(flat.end(), {source, target});
  return flat;
}
FOCKSPACE_EXPORT(partitionConnections, labels, operator);

Labels mergePartition(const Context& context, std::span<std::uint32_t> labels,
                      std::vector<OperatorPointer> operators) {
  std::vector<Connections> lists;
  for (const OperatorPointer& op : operators)
    lists.push_back(findConnections(*rowsOf(*op, context), labels, context));
  return mergeUntilOneToOne(labels, lists);
}
FOCKSPACE_EXPORT(mergePartition, labels, operators);

std::vector<State> statesReached(const Context& context, std::vector<OperatorPointer> operators,
                                 std::size_t totalPower) {
  std::vector<Moves> moves;
  for (const OperatorPointer& op : operators) moves.push_back(toMoves(op->terms(context), op->to().space()));
  return reachableStates(moves, totalPower, context);
}
FOCKSPACE_EXPORT(statesReached, operators, totalPower);

}  // namespace
}  // namespace fockspace::addon
