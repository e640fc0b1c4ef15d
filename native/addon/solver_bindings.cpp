#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/communicator_argument.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "solvers/solve.hpp"

namespace fockspace::addon {
namespace {

using Info = const Napi::CallbackInfo&;

Request readRequest(Napi::Value value) {
  const auto request = value.As<Napi::Object>();
  return {std::size_t(numberIn(request, "count")),  flagIn(request, "needsAll"),
          flagIn(request, "wantsVectors"),          Method(numberIn(request, "method")),
          numberIn(request, "tolerance"),           std::size_t(numberIn(request, "maxIterations")),
          std::uint64_t(numberIn(request, "seed")), numberIn(request, "ceiling"),
          numberIn(request, "resolution")};
}

Napi::Value toJs(Napi::Env env, Solution& solution, bool isBackground) {
  auto levels = Napi::Array::New(env);
  const std::size_t count = solution.levels.size();
  for (Level& level : solution.levels) {
    auto entry = Napi::Object::New(env);
    entry["energy"] = level.energy;
    entry["residual"] = level.residual;
    if (level.vector.data()) entry["vector"] = handOver(env, std::move(level.vector), isBackground, count);
    levels[levels.Length()] = entry;
  }
  auto result = Napi::Object::New(env);
  result["levels"] = levels;
  result["iterations"] = double(solution.iterations);
  result["accuracy"] = solution.accuracy;
  result["rounding"] = solution.rounding;
  return result;
}

// (hamiltonian, request, communicator or undefined, control)
Napi::Value solve(Info info) {
  return runJob(info[3],
                [op = fromHandle<BoundOperator>(info[0]), request = readRequest(info[1]),
                 comm = readCommunicator(info[2])](Job& job) -> Delivery {
                  const bool isBackground = job.isBackground();
                  auto solution = std::make_shared<Solution>(
                      comm ? solveLowestOnRanks(*op, request, isBackground, *comm, job.context())
                           : solveLowest(*op, request, isBackground, job.context()));
                  return [=](Napi::Env env) { return toJs(env, *solution, isBackground); };
                });
}

Napi::Value plan(Info info) {
  const SolvePlan found =
      planSolve(*fromHandle<BoundOperator>(info[0]), readRequest(info[1]), foregroundContext(info.Env()));
  auto result = Napi::Object::New(info.Env());
  result["dim"] = found.dim;
  result["method"] = int(found.method);
  result["bytes"] = found.bytes;
  return result;
}

const Export bindings[] = {{"solveLowest", solve}, {"planSolve", plan}};

}  // namespace
}  // namespace fockspace::addon
