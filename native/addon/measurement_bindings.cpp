#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/communicator_argument.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "addon/state_arguments.hpp"
#include "distributed/shares.hpp"
#include "solvers/observables/correlations.hpp"
#include "solvers/observables/observables.hpp"
#include "solvers/thermal/traces.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

struct StateInBasis {
  StateVector vector;
  std::shared_ptr<const Basis> basis;
};

std::shared_ptr<const StateInBasis> readState(Napi::Value value) {
  const auto state = value.As<Napi::Object>();
  return std::make_shared<StateInBasis>(copyVector(state.Get("vector")),
                                        fromHandle<Basis>(state.Get("basis")));
}

// (operators, bra or undefined for the ket, ket, communicator or undefined, control)
Napi::Value matrixElements(Info info) {
  const auto ket = readState(info[2]), bra = info[1].IsUndefined() ? ket : readState(info[1]);
  const auto comm = readCommunicator(info[3]);
  return runJob(info[4], [=, operators = readList(info[0], readMonomials)](Job& job) -> Delivery {
    const Context& context = job.context();
    const Reservation inputs(context, ket->vector.data.bytes() + (bra != ket) * bra->vector.data.bytes());
    for (const auto& state : {bra, ket})
      requireUsable(state->vector, shareOf(*state->basis, comm.get(), context), context);
    const auto use = bra == ket ? Observables::Use::expectations : Observables::Use::transitions;
    auto values = Observables(operators, *ket->basis, *bra->basis, use, context, comm.get())
                      .between(bra->vector.elements(), ket->vector.elements());
    return [values = std::move(values)](Napi::Env env) { return toInterleaved(env, values); };
  });
}

// (left, right, state, communicator or undefined, control)
Napi::Value correlationsOfFactors(Info info) {
  const auto left = readList(info[0], readMonomials), right = readList(info[1], readMonomials);
  const auto state = readState(info[2]);
  const auto comm = readCommunicator(info[3]);
  return runJob(info[4], [=](Job& job) -> Delivery {
    const Context& context = job.context();
    const Reservation inputs(context, state->vector.data.bytes());
    requireUsable(state->vector, shareOf(*state->basis, comm.get(), context), context);
    auto values = correlations(left, right, state->basis, state->vector, comm.get(), context);
    return [values = std::move(values)](Napi::Env env) { return toInterleaved(env, values); };
  });
}

Napi::Value forbidsStates(Info info) {
  return Napi::Boolean::New(info.Env(), !fromHandle<Basis>(info[0])->sector().constraints().forbids.empty());
}

TraceRequest readTraceRequest(Napi::Object request) {
  return {copyOf<double>(request.Get("temperatures")),
          readList(request.Get("observables"), readMonomials),
          Method(numberIn(request, "method")),
          std::size_t(numberIn(request, "samples")),
          numberIn(request, "tolerance"),
          std::size_t(numberIn(request, "maxIterations")),
          std::uint64_t(numberIn(request, "seed")),
          std::uint64_t(numberIn(request, "stream"))};
}

// (hamiltonian, request, control). Gives one flat list, with the fields of each Ensemble in their order.
Napi::Value traces(Info info) {
  const auto hamiltonian = fromHandle<BoundOperator>(info[0]);
  return runJob(info[2], [=, request = readTraceRequest(info[1].As<Napi::Object>())](Job& job) -> Delivery {
    std::vector<double> flat;
    for (const auto& sample : thermalTraces(*hamiltonian, request, job.context())) {
      for (const auto& [lowest, partition, mean, variance, averages] : sample) {
        flat.insert(flat.end(), {lowest, partition, mean, variance});
        for (const Complex average : averages) flat.insert(flat.end(), {average.real(), average.imag()});
      }
    }
    return [flat = std::move(flat)](Napi::Env env) { return toTypedArray(env, flat); };
  });
}

const Export bindings[] = {{"matrixElements", matrixElements},
                           {"correlationsOfFactors", correlationsOfFactors},
                           {"forbidsStates", forbidsStates},
                           {"thermalTraces", traces}};

}  // namespace
}  // namespace fockspace::addon
