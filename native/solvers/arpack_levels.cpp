// ARPACK's tolerance is relative to the energy, which a large constant in H would inflate. So the scale of H
// is taken from a random vector, whose energy and residual are the mean and the standard deviation of the
// spectrum.
#include "solvers/arpack_levels.hpp"

#include "arpack/lowest.hpp"
#include "solvers/ground_state.hpp"

namespace fockspace {
namespace {

// A many-body spectrum is at least about this many standard deviations wide.
constexpr double deviationsInWidth = 5;

// ARPACK cannot reach a smaller one.
constexpr double leastTolerance = 1e-15;

// ARPACK counts restarts, where maxIterations counts applications.
constexpr std::size_t stepsPerRestart = 10;

}  // namespace

Solution solveByArpack(const Kernel& kernel, const Request& request, const VectorOps& ops) {
  VectorOps::Vector scratch = ops.zeros(), probe = ops.zeros();
  ops.randomize(probe.data(), request.seed);
  ops.normalize(probe.data());
  const Level mean = measureLevel(kernel, std::move(probe), scratch.data(), ops);
  const double width = deviationsInWidth * mean.residual;
  const double norm = std::abs(mean.energy) + width;
  const double accuracy = request.accuracyAt(norm, width);
  const double tolerance =
      norm > 0 ? std::max(hiddenAmplitude * accuracy / norm, leastTolerance) : request.tolerance;
  Eigenpairs pairs =
      lowestByArpack(kernel, request.count, tolerance, 1 + request.maxIterations / stepsPerRestart,
                     request.seed, ops.context(), ops.communicator());
  Solution solution{{}, pairs.applications, accuracy, roundingOfLevels * norm};
  for (auto& vector : pairs.vectors)
    solution.levels.push_back(measureLevel(kernel, std::move(vector), scratch.data(), ops));
  std::ranges::stable_sort(solution.levels, {}, &Level::energy);
  return solution;
}

}  // namespace fockspace
