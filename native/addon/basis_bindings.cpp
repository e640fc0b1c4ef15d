#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "basis/listed_basis.hpp"
#include "basis/overlap.hpp"
#include "basis/symmetric_basis.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

std::shared_ptr<const StateTable> tableOf(Napi::Value basis) {
  const auto table = fromHandle<Basis>(basis)->table(foregroundContext(basis.Env()));
  reportSize(basis);
  return table;
}

Charge readCharge(Napi::Object charge) {
  const auto weights = viewOf<double>(charge.Get("weights"));
  return {{weights.begin(), weights.end()},
          std::int64_t(numberIn(charge, "value")),
          std::int64_t(numberIn(charge, "modulus"))};
}

Napi::Value makeSector(Info info) {
  const Context context = foregroundContext(info.Env());
  Space space = readSpace(info[0]);
  Constraints constraints{readList(info[1], readCharge), {}};
  for (const Monomials& forbid : readList(info[2], readMonomials))
    constraints.forbid(toTerms(forbid, space, context));
  return makeHandle(info.Env(), std::make_shared<Sector>(std::move(space), std::move(constraints)));
}

Napi::Value makeSymmetricBasis(Info info) {
  auto generators = readList(info[1], [](Napi::Object symmetry) {
    return Symmetry{copyOf<int>(symmetry.Get("image")),
                    flagIn(symmetry, "flip"),
                    {numberIn(symmetry, "re"), numberIn(symmetry, "im")}};
  });
  return makeHandle(info.Env(), symmetricBasis(fromHandle<Sector>(info[0]), std::move(generators),
                                               foregroundContext(info.Env())));
}

Napi::Value makeListedBasis(Info info) {
  return makeHandle(info.Env(), listedBasis(fromHandle<Sector>(info[0]), copyOf<State>(info[1]),
                                            foregroundContext(info.Env())));
}

Napi::Value makeMultisectorBasis(Info info) {
  return makeHandle(info.Env(), multisectorBasis(fromHandle<Sector>(info[0])));
}

Napi::Value basisIsComplex(Info info) {
  return Napi::Boolean::New(info.Env(), fromHandle<Basis>(info[0])->isComplex());
}

Napi::Value basisDim(Info info) {
  const auto basis = fromHandle<Basis>(info[0]);
  const double dim =
      basis->symmetries() ? tableOf(info[0])->size() : basis->estimatedSize(foregroundContext(info.Env()));
  return Napi::Number::New(info.Env(), dim);
}

Napi::Value basisStates(Info info) {
  const auto table = tableOf(info[0]);
  const std::size_t begin = sizeOf(info[1]), count = sizeOf(info[2]);
  if (begin + count > table->size()) throw Error("INVALID_ARGUMENT", "The position is outside the basis.");
  const Context context = foregroundContext(info.Env());
  context.requireMemory(8.0 * count, "The list of states");
  auto states = newTypedArray<State>(info.Env(), count);
  State* out = states.Data();
  context.parallelRanges(count, 65536, [&](std::size_t first, std::size_t end) {
    table->forEach(begin + first, begin + end,
                   [&](std::size_t i, Leader leader) { out[i - begin] = leader.state; });
  });
  return states;
}

Napi::Value basisIndexOf(Info info) {
  bool isLossless = false;
  const State state = info[1].As<Napi::BigInt>().Uint64Value(&isLossless);
  const bool isPhysical = isLossless && fromHandle<Basis>(info[0])->space().isPhysical(state);
  const Location location = isPhysical ? tableOf(info[0])->locate(state) : Location{};
  return Napi::Number::New(info.Env(), location.amplitude == 0.0 ? -1 : double(location.index));
}

// (basis, vector, plain vector)
template <bool expands>
Napi::Value convert(Info info) {
  const auto table = tableOf(info[0]);
  const auto vector = readVector(info[1], table->size());
  const auto plain = readVector(info[2], State(1) << fromHandle<Basis>(info[0])->space().totalBits);
  const auto source = expands ? vector : plain;
  (expands ? expand : project)(*table, {source.data, source.isComplex}, expands ? plain : vector,
                               foregroundContext(info.Env()));
  return info.Env().Undefined();
}

// (bases, control)
Napi::Value findOverlappingBases(Info info) {
  return runJob(info[1], [bases = readList(info[0], fromHandle<Basis>)](Job& job) -> Delivery {
    std::vector<double> positions;
    if (const auto pair = findOverlap(bases, job.context()))
      positions = {double(pair->first), double(pair->second)};
    return [=](Napi::Env env) { return toTypedArray(env, positions); };
  });
}

const Export bindings[] = {
    {"findOverlappingBases", findOverlappingBases},
    {"makeSector", makeSector},
    {"makeSymmetricBasis", makeSymmetricBasis},
    {"makeListedBasis", makeListedBasis},
    {"makeMultisectorBasis", makeMultisectorBasis},
    {"basisIsComplex", basisIsComplex},
    {"basisDim", basisDim},
    {"basisStates", basisStates},
    {"basisIndexOf", basisIndexOf},
    {"basisExpand", convert<true>},
    {"basisProject", convert<false>},
};

}  // namespace
}  // namespace fockspace::addon
