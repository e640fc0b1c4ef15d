#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/matrix_argument.hpp"
#include "linalg/finite.hpp"
#include "subsystem/graded_product.hpp"
#include "subsystem/ordered_basis.hpp"
#include "subsystem/state_lists.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

template <typename T, typename Function>
Napi::Value mapStates(Napi::Value list, Function function) {
  auto results = newTypedArray<T>(list.Env(), viewOf<State>(list).size());
  std::ranges::transform(viewOf<State>(list), results.Data(), function);
  return results;
}

Napi::Value makeOrderedBasis(Info info) {
  const auto sector = fromHandle<Sector>(info[0]);
  return makeHandle(info.Env(), orderedBasis(sector, ModeOrder(sector->space(), copyOf<int>(info[1])),
                                             copyOf<State>(info[2]), foregroundContext(info.Env())));
}

Napi::Value checkFockNumbers(Info info) {
  requireDistinctStates(readSpace(info[0]), viewOf<State>(info[1]), foregroundContext(info.Env()));
  return info.Env().Undefined();
}

Napi::Value countOccupations(Info info) {
  const Space space = readSpace(info[0]);
  std::vector<std::int64_t> weights(space.size());
  for (const int mode : viewOf<int>(info[1])) weights.at(mode) = 1;
  const SumTable count = occupationSum(space, weights);
  const bool isParity = info[2].As<Napi::Boolean>();
  return mapStates<double>(
      info[3], [&](State state) { return isParity ? paritySign(count(state) & 1) : double(count(state)); });
}

Napi::Value reorderingSigns(Info info) {
  const ModeOrder order(readSpace(info[0]), copyOf<int>(info[1]));
  return mapStates<double>(info[2], [&](State state) { return order.sign(state); });
}

Napi::Value joinFockNumbers(Info info) {
  auto joined =
      newTypedArray<State>(info.Env(), viewOf<State>(info[0]).size() * viewOf<State>(info[1]).size());
  const auto lows = viewOf<State>(info[0]);
  const int shift = info[2].As<Napi::Number>();
  State* out = joined.Data();
  for (const State high : viewOf<State>(info[1])) {
    for (const State low : lows) *out++ = low | high << shift;
  }
  return joined;
}

Napi::Value groupFockNumbers(Info info) {
  const auto env = info.Env();
  const StateGroups groups = groupStates(
      viewOf<State>(info[0]),
      readList(info[1], [](Napi::Value label) -> std::span<const double> { return viewOf<double>(label); }),
      foregroundContext(env));
  auto result = Napi::Object::New(env);
  result["states"] = toTypedArray(env, groups.states);
  result["offsets"] = toTypedArray(env, groups.offsets);
  result["labels"] = toTypedArray(env, groups.labels);
  return result;
}

Napi::Value subregionFockNumbers(Info info) {
  const Context context = foregroundContext(info.Env());
  const auto basis = fromHandle<Basis>(info[0]);
  const ModeOrder region(basis->space(), copyOf<int>(info[1]));
  return toTypedArray(info.Env(), subregionStates(*basis->table(context), region, context));
}

GradedProduct readProduct(Napi::Object description, const Context& context) {
  const Space space = readSpace(description.Get("modes"));
  auto factors = readList(description.Get("factors"), [&](Napi::Object factor) {
    const auto modes = copyOf<int>(factor.Get("positions"));
    const auto states = viewOf<State>(factor.Get("states"));
    if (factor.Has("vector")) {
      const auto vector = readVector(factor.Get("vector"), states.size());
      return BlockOperator(space, modes, states, {vector.data, vector.isComplex}, context);
    }
    const auto matrix = readMatrix(factor.Get("matrix"));
    matrix->validate("A matrix");
    return BlockOperator(space, modes, states, *matrix, context);
  });
  return {space, viewOf<State>(description.Get("states")), std::move(factors),
          ProductKind(numberIn(description, "kind")), flagIn(description, "projects")};
}

// (product, the states of the columns, zeros for the result)
Napi::Value multiplyDense(Info info) {
  const Context context = foregroundContext(info.Env());
  const auto out = viewOf<double>(info[2]);
  denseProduct(readProduct(info[0].As<Napi::Object>(), context), viewOf<State>(info[1]), out.data(), context);
  requireFinite(out.data(), out.size(), "The product");
  return info.Env().Undefined();
}

Napi::Value multiplySparse(Info info) {
  const auto env = info.Env();
  const Context context = foregroundContext(env);
  const StoredMatrix matrix = sparseProduct(readProduct(info[0].As<Napi::Object>(), context), context);
  requireFinite(matrix.values.data(), matrix.values.size(), "The product");
  auto result = Napi::Object::New(env);
  result["values"] = toTypedArray(env, matrix.values);
  result["columns"] = toTypedArray(env, matrix.columns);
  result["rowOffsets"] = toTypedArray(env, matrix.rowOffsets);
  return result;
}

const Export bindings[] = {
    {"makeOrderedBasis", makeOrderedBasis},         {"checkFockNumbers", checkFockNumbers},
    {"countOccupations", countOccupations},         {"reorderingSigns", reorderingSigns},
    {"joinFockNumbers", joinFockNumbers},           {"groupFockNumbers", groupFockNumbers},
    {"subregionFockNumbers", subregionFockNumbers}, {"denseGradedProduct", multiplyDense},
    {"sparseGradedProduct", multiplySparse},
};

}  // namespace
}  // namespace fockspace::addon
