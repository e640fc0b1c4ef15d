#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "kernels/assembly.hpp"
#include "kernels/bound_operator.hpp"
#include "kernels/partition.hpp"
#include "kernels/reachable_states.hpp"
#include "linalg/vector_ops.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

std::shared_ptr<const RowBuilder> rowsOf(Napi::Value handle, const Context& context) {
  return fromHandle<BoundOperator>(handle)->checked(context).rowBuilder(context);
}

Napi::Value instructionSets(Info info) {
  auto names = Napi::Array::New(info.Env());
  for (std::uint32_t rank = 0; simd::supported(rank); ++rank) names[rank] = simd::supported(rank)->name;
  return names;
}

Napi::Value bindOperator(Info info) {
  KernelPreference preference;
  if (info[3].IsObject()) {
    const auto given = info[3].As<Napi::Object>();
    preference = {KernelPreference::Kind(numberIn(given, "kind")),
                  simd::supported(numberIn(given, "instructionSet"))};
  }
  if (!preference.routines) throw Error("INVALID_ARGUMENT", "This processor lacks that instruction set.");
  return makeHandle(info.Env(),
                    std::make_shared<BoundOperator>(readMonomials(info[0]), fromHandle<Basis>(info[1]),
                                                    fromHandle<Basis>(info[2]), preference));
}

Napi::Value checkOperator(Info info) {
  fromHandle<BoundOperator>(info[0])->checked(foregroundContext(info.Env()));
  return info.Env().Undefined();
}

Napi::Value operatorIsComplex(Info info) {
  return Napi::Boolean::New(info.Env(), fromHandle<BoundOperator>(info[0])->isComplex());
}

Napi::Value operatorIsHermitian(Info info) {
  return Napi::Boolean::New(
      info.Env(), !fromHandle<BoundOperator>(info[0])->findNonHermitianTerm(foregroundContext(info.Env())));
}

// (operator, x, y, threads), with x and y of one type and apart.
Napi::Value applyOperator(Info info) {
  const Context context = foregroundContext(info.Env(), info[3].As<Napi::Number>());
  const auto map = fromHandle<LinearMapSource>(info[0])->linearMap(flagIn(info[1], "isComplex"), context);
  map->apply(readVector(info[1], map->cols()).data, readVector(info[2], map->rows()).data, {}, context);
  reportSize(info[0]);
  return info.Env().Undefined();
}

// (x, y, length, threads), with x and y of one type.
Napi::Value innerProduct(Info info) {
  const Context context = foregroundContext(info.Env(), info[3].As<Napi::Number>());
  const std::size_t size = sizeOf(info[2]);
  const auto x = readVector(info[0], size), y = readVector(info[1], size);
  const VectorOps ops(size, x.isComplex, context);
  auto result = Napi::Object::New(info.Env());
  result["re"] = ops.dot(x.data, y.data);
  result["im"] = ops.imaginaryDot(x.data, y.data);
  return result;
}

Napi::Value denseMatrixOf(Info info) {
  const Context context = foregroundContext(info.Env(), info[1].As<Napi::Number>());
  const auto op = fromHandle<BoundOperator>(info[0]);
  const double parts = op->isComplex() ? 2 : 1;
  context.requireMemory(8 * parts * op->to().estimatedSize(context) * op->from().estimatedSize(context),
                        "The dense matrix");
  const auto rows = rowsOf(info[0], context);
  auto matrix = newTypedArray<double>(info.Env(), parts * rows->to().size() * rows->from().size());
  assembleDense(*rows, op->isComplex(), matrix.Data(), rows->from().size(), 1, context);
  return matrix;
}

Napi::Value sparseMatrixOf(Info info) {
  const Context context = foregroundContext(info.Env(), info[1].As<Napi::Number>());
  const CompressedRows matrix =
      assembleSparse(*rowsOf(info[0], context), fromHandle<BoundOperator>(info[0])->isComplex(), context);
  auto result = Napi::Object::New(info.Env());
  result["rowOffsets"] = toTypedArray(info.Env(), matrix.rowOffsets);
  result["columns"] = toTypedArray(info.Env(), matrix.columns);
  result["values"] = toTypedArray(info.Env(), matrix.values);
  return result;
}

Napi::Value partitionLabels(Info info) {
  const Context context = foregroundContext(info.Env());
  const double dim = fromHandle<BoundOperator>(info[0])->to().estimatedSize(context);
  context.requireMemory(8 * dim, "The partition");
  if (dim >= 0x1p32) throw Error("LIMIT_EXCEEDED", "A partition holds fewer than 2^32 states.");
  return toTypedArray(info.Env(), connectedComponents(*rowsOf(info[0], context), context));
}

Connections connectionsOf(Napi::Value op, Napi::Value labels) {
  const Context context = foregroundContext(op.Env());
  return findConnections(*rowsOf(op, context), viewOf<std::uint32_t>(labels), context);
}

Napi::Value partitionConnections(Info info) {
  Labels flat;
  for (const auto& [source, target] : connectionsOf(info[1], info[0]))
    flat.insert(flat.end(), {source, target});
  return toTypedArray(info.Env(), flat);
}

Napi::Value mergePartition(Info info) {
  const auto lists = readList(info[1], [&](Napi::Value op) { return connectionsOf(op, info[0]); });
  return toTypedArray(info.Env(), mergeUntilOneToOne(viewOf<std::uint32_t>(info[0]), lists));
}

Napi::Value statesReached(Info info) {
  const Context context = foregroundContext(info.Env());
  const auto operators = readList(info[0], [&](Napi::Value handle) {
    const auto op = fromHandle<BoundOperator>(handle);
    return toMoves(op->terms(context), op->to().space());
  });
  return toTypedArray(info.Env(), reachableStates(operators, sizeOf(info[1]), context));
}

const Export bindings[] = {
    {"instructionSets", instructionSets},
    {"bindOperator", bindOperator},
    {"checkOperator", checkOperator},
    {"operatorIsComplex", operatorIsComplex},
    {"operatorIsHermitian", operatorIsHermitian},
    {"applyOperator", applyOperator},
    {"innerProduct", innerProduct},
    {"denseMatrixOf", denseMatrixOf},
    {"sparseMatrixOf", sparseMatrixOf},
    {"partitionLabels", partitionLabels},
    {"partitionConnections", partitionConnections},
    {"mergePartition", mergePartition},
    {"statesReached", statesReached},
};

}  // namespace
}  // namespace fockspace::addon
