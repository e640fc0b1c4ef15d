#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/matrix_argument.hpp"
#include "subsystem/partial_trace.hpp"
#include "subsystem/reduced_state.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

struct Reduction {
  explicit Reduction(Napi::Object description)
      : basis(fromHandle<Basis>(description.Get("basis"))),
        region{{basis->space(), copyOf<int>(description.Get("positions"))},
               {basis->space(), copyOf<int>(description.Get("signOrder"))}} {}

  std::shared_ptr<const Basis> basis;
  Region region;
};

// With a copy of the vector, since JavaScript may change or detach its own while a job runs.
struct PureReduction : Reduction {
  explicit PureReduction(Info info)
      : Reduction(info[0].As<Napi::Object>()),
        elements(copyToBuffer<double>(info[1].As<Napi::Object>().Get("data"))),
        isComplex(flagIn(info[1], "isComplex")) {}

  WaveFunction takeVector(const Context& context) {
    return {*basis, std::move(elements), isComplex, context};
  }

  Buffer<double> elements;
  bool isComplex;
};

// (reduction, matrix, Fock numbers of the result, zeros for the result)
Napi::Value traceOut(Info info) {
  const Context context = foregroundContext(info.Env());
  const Reduction reduction(info[0].As<Napi::Object>());
  const auto matrix = readMatrix(info[1]);
  matrix->validate("The matrix");
  const RegionStates rows(reduction.region.modes, viewOf<State>(info[2]));
  partialTrace(*matrix, *reduction.basis->table(context), reduction.region, rows,
               readVector(info[3], rows.size() * rows.size()), context);
  return info.Env().Undefined();
}

// (reduction, vector, Fock numbers of the result, control)
Napi::Value reduceVector(Info info) {
  const auto input = std::make_shared<PureReduction>(info);
  return runJob(info[3], [input, states = copyOf<State>(info[2])](Job& job) -> Delivery {
    const auto matrix = std::make_shared<Buffer<double>>(reducedDensityMatrix(
        input->takeVector(job.context()), input->region, {input->region.modes, states}, job.context()));
    return [matrix, isBackground = job.isBackground()](Napi::Env env) {
      return handOver(env, std::move(*matrix), isBackground);
    };
  });
}

// (reduction, vector, control)
Napi::Value schmidtWeights(Info info) {
  return runJob(info[2], [input = std::make_shared<PureReduction>(info)](Job& job) -> Delivery {
    auto weights = entanglementSpectrum(input->takeVector(job.context()), input->region, job.context());
    return [weights = std::move(weights)](Napi::Env env) { return toTypedArray(env, weights); };
  });
}

const Export bindings[] = {
    {"traceOut", traceOut}, {"reduceVector", reduceVector}, {"schmidtWeights", schmidtWeights}};

}  // namespace
}  // namespace fockspace::addon
