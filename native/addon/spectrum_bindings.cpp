#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/communicator_argument.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "addon/state_arguments.hpp"
#include "solvers/spectra/correlator.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

Accuracy readAccuracy(Napi::Value value) {
  const auto accuracy = value.As<Napi::Object>();
  return {Method(numberIn(accuracy, "method")), numberIn(accuracy, "tolerance"),
          numberIn(accuracy, "broadening"), complexCopyOf(accuracy.Get("frequencies")),
          std::size_t(numberIn(accuracy, "maxIterations"))};
}

Source readSource(Napi::Object source) {
  const auto readState = [](Napi::Object state) {
    return WeightedState{copyVector(state.Get("vector")), numberIn(state, "energy"),
                         numberIn(state, "weight")};
  };
  return {fromHandle<Basis>(source.Get("basis")), readList(source.Get("states"), readState),
          readMonomials(source.Get("hamiltonian")), readList(source.Get("left"), readMonomials),
          readList(source.Get("right"), readMonomials)};
}

Napi::Value toJs(Napi::Env env, const PoleTable::Function& function) {
  std::vector<double> energies, shares;
  std::vector<Complex> weights;
  for (const auto& pole : function.poles) energies.push_back(pole.energy), weights.push_back(pole.weight);
  for (const auto& [run, scale, power] : function.shares)
    shares.insert(shares.end(), {double(run), scale, double(power)});
  auto result = Napi::Object::New(env);
  result["energies"] = toTypedArray(env, energies);
  result["weights"] = toInterleaved(env, weights);
  result["shares"] = toTypedArray(env, shares);
  result["scale"] = function.scale;
  result["staticWeight"] = toInterleaved(env, std::vector{function.staticWeight});
  return result;
}

Delivery deliver(PoleTable finished) {
  return [table = std::make_shared<PoleTable>(std::move(finished))](Napi::Env env) {
    auto functions = Napi::Array::New(env), runs = Napi::Array::New(env);
    for (const auto& function : table->functions) functions[functions.Length()] = toJs(env, function);
    for (const Tridiagonal& matrix : table->runs) {
      auto run = Napi::Object::New(env);
      run["alpha"] = toTypedArray(env, matrix.alpha);
      run["beta"] = toTypedArray(env, matrix.beta);
      runs[runs.Length()] = run;
    }
    auto result = Napi::Object::New(env);
    result["functions"] = functions;
    result["runs"] = runs;
    return result;
  };
}

// (hamiltonian, vector, accuracy, communicator or undefined, control)
Napi::Value resolvent(Info info) {
  const auto hamiltonian = fromHandle<BoundOperator>(info[0]);
  const auto vector = std::make_shared<StateVector>(copyVector(info[1]));
  return runJob(info[4], [=, accuracy = readAccuracy(info[2]), comm = readCommunicator(info[3])](Job& job) {
    return deliver(diagonalResolvent(*hamiltonian, *vector, accuracy, comm.get(), job.context()));
  });
}

// (sources, sign, accuracy, communicator or undefined, control)
Napi::Value correlator(Info info) {
  const auto sources = std::make_shared<std::vector<Source>>(readList(info[0], readSource));
  const double sign = info[1].As<Napi::Number>();
  return runJob(info[4], [=, accuracy = readAccuracy(info[2]), comm = readCommunicator(info[3])](Job& job) {
    return deliver(correlate(*sources, sign, accuracy, comm.get(), job.context()));
  });
}

const Export bindings[] = {{"diagonalResolvent", resolvent}, {"correlate", correlator}};

}  // namespace
}  // namespace fockspace::addon
