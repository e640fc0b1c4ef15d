#include "addon/arrays.hpp"
#include "addon/basis_arguments.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/handle.hpp"
#include "addon/job.hpp"
#include "addon/state_arguments.hpp"
#include "solvers/evolution/trajectory.hpp"

namespace fockspace::addon {
namespace {

TrajectoryRequest readTrajectoryRequest(Napi::Object request) {
  return {copyVector(request.Get("vector")),   numberIn(request, "startTime"),
          complexCopyOf(request.Get("times")), readList(request.Get("observables"), readMonomials),
          flagIn(request, "wantsVectors"),     flagIn(request, "normalizes"),
          numberIn(request, "tolerance"),      std::size_t(numberIn(request, "maxIterations"))};
}

std::vector<double> askForCouplings(Job& job, const std::vector<double>& times) {
  std::vector<double> values;
  job.request([times](Napi::Env env) { return toTypedArray(env, times); },
              [&](Napi::Value answer) { values = copyOf<double>(answer); });
  return values;
}

Napi::Value toJs(Napi::Env env, std::vector<Snapshot>& snapshots, bool isBackground) {
  auto list = Napi::Array::New(env);
  for (auto& [logNorm, logMagnification, averages, vector] : snapshots) {
    auto entry = Napi::Object::New(env);
    entry["logNorm"] = logNorm;
    entry["logMagnification"] = logMagnification;
    entry["averages"] = toInterleaved(env, averages);
    if (vector.size() > 0) entry["vector"] = handOver(env, std::move(vector), isBackground, snapshots.size());
    list[list.Length()] = entry;
  }
  return list;
}

// (hamiltonian, drives, request, control)
Napi::Value trajectory(const Napi::CallbackInfo& info) {
  const auto hamiltonian = fromHandle<BoundOperator>(info[0]);
  const auto operators = readList(info[1], fromHandle<BoundOperator>);
  const auto request = std::make_shared<TrajectoryRequest>(readTrajectoryRequest(info[2].As<Napi::Object>()));
  const double maxStep = numberIn(info[2], "maxStep");
  return runJob(info[3], [=](Job& job) -> Delivery {
    const Drives drives{operators, [&](const auto& times) { return askForCouplings(job, times); }, maxStep};
    const auto snapshots = std::make_shared<std::vector<Snapshot>>(
        followTrajectory(*hamiltonian, drives, std::move(*request), job.context()));
    return
        [=, isBackground = job.isBackground()](Napi::Env env) { return toJs(env, *snapshots, isBackground); };
  });
}

const Export binding("followTrajectory", trajectory);

}  // namespace
}  // namespace fockspace::addon
