// The function of lib/dft/sumk/native.ts.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/dft_arguments.hpp"
#include "addon/job.hpp"
#include "dft/k_sum.hpp"

namespace fockspace::addon {
namespace {

dft::Target readTarget(Napi::Object source, const dft::BandMatrices& projectors) {
  const auto firstRows = viewOf<unsigned>(source.Get("firstRows"));
  dft::Target target{0, {firstRows.begin(), firstRows.end()}};
  target.dim = source.Get("dim").As<Napi::Number>().Uint32Value();
  for (const std::size_t first : target.firstRows)
    requireConsistentBands(first + target.dim <= projectors.rows);
  return target;
}

dft::KSum readSum(Napi::Object source, KRange range) {
  dft::KSum sum{readLattice(source.Get("lattice"), range), {}, {}, {}};
  if (const Napi::Value given = source.Get("weights"); !given.IsUndefined()) {
    const auto weights = viewOf<double>(given);
    requireConsistentBands(range.end <= weights.size());
    sum.weights.assign(weights.begin() + range.begin, weights.begin() + range.end);
  } else {
    sum.keepsApart = true;
  }
  if (const Napi::Value given = source.Get("projection"); !given.IsUndefined()) {
    sum.projectors = readBandMatrices(given.As<Napi::Object>().Get("projectors"), range);
    requireConsistentBands(sum.projectors.cols == sum.lattice.mostBands());
    const auto targets = given.As<Napi::Object>().Get("targets").As<Napi::Array>();
    for (unsigned i = 0; i < targets.Length(); ++i)
      sum.targets.push_back(readTarget(targets.Get(i).As<Napi::Object>(), sum.projectors));
  }
  return sum;
}

Napi::Array handOverAll(Napi::Env env, std::vector<Buffer<double>>& buffers, bool isBackground) {
  auto list = Napi::Array::New(env);
  for (unsigned i = 0; i < buffers.size(); ++i)
    list.Set(i, handOver(env, std::move(buffers[i]), isBackground, buffers.size()));
  return list;
}

// (problem, range, control)
const Export sumOverKExport("sumOverK", [](const Napi::CallbackInfo& info) {
  const auto problem = std::make_shared<dft::KSum>(readSum(info[0].As<Napi::Object>(), readKRange(info[1])));
  return runJob(info[2], [=](Job& job) -> Delivery {
    const auto result = std::make_shared<dft::KSumResult>(dft::sumOverK(*problem, job.context()));
    return [result, isBackground = job.isBackground()](Napi::Env env) {
      auto sums = Napi::Object::New(env);
      sums.Set("greens", handOverAll(env, result->greens, isBackground));
      sums.Set("moments", handOverAll(env, result->moments, isBackground));
      return sums;
    };
  });
});

}  // namespace
}  // namespace fockspace::addon
