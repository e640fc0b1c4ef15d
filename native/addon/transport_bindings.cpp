// The function of lib/dft/transport/native.ts.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/dft_arguments.hpp"
#include "addon/job.hpp"
#include "dft/transport.hpp"

namespace fockspace::addon {
namespace {

std::vector<dft::Velocities> readVelocities(Napi::Object source, const dft::Lattice& lattice) {
  const auto weights = viewOf<double>(source.Get("weights"));
  const auto windows = viewOf<unsigned>(source.Get("windows"));
  const std::size_t count = lattice.bandCounts.size();
  requireConsistentBands(weights.size() == count && windows.size() == 2 * count);
  auto values = complexViewOf(source.Get("values"));
  std::vector<dft::Velocities> velocities;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t first = windows[2 * k], bands = windows[2 * k + 1], length = 3 * bands * bands;
    requireConsistentBands(first + bands <= lattice.bandCounts[k] && length <= values.size());
    velocities.push_back({weights[k], first, bands, {values.begin(), values.begin() + length}});
    values = values.subspan(length);
  }
  return velocities;
}

dft::Transport readTransport(Napi::Object source, KRange range) {
  dft::Transport problem{readLattice(source.Get("lattice"), range), {}, {}, {}};
  problem.velocities = readVelocities(source.Get("velocities").As<Napi::Object>(), problem.lattice);
  const auto transitions = viewOf<unsigned>(source.Get("transitions"));
  for (std::size_t at = 0; at + 3 <= transitions.size(); at += 3) {
    const dft::Transition transition{transitions[at], transitions[at + 1], transitions[at + 2]};
    requireConsistentBands(transition.end + transition.steps <= problem.lattice.points);
    problem.transitions.push_back(transition);
  }
  for (const unsigned pair : viewOf<unsigned>(source.Get("pairs")))
    problem.pairs.push_back({pair / 3 % 3, pair % 3});
  return problem;
}

// (problem, range, control)
const Export transportExport("transportDistribution", [](const Napi::CallbackInfo& info) {
  const auto problem =
      std::make_shared<dft::Transport>(readTransport(info[0].As<Napi::Object>(), readKRange(info[1])));
  return runJob(info[2], [=](Job& job) -> Delivery {
    const auto result = std::make_shared<Buffer<double>>(dft::transportDistribution(*problem, job.context()));
    return [result, isBackground = job.isBackground()](Napi::Env env) {
      return handOver(env, std::move(*result), isBackground);
    };
  });
});

}  // namespace
}  // namespace fockspace::addon
