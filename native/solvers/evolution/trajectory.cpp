#include "solvers/evolution/trajectory.hpp"

#include <cstdio>

#include "solvers/observables/observables.hpp"
#include "solvers/solve.hpp"

namespace fockspace {
namespace {

// exp(690) is about 1e300.
constexpr double largestLogNorm = 690;
constexpr std::size_t elementsPerTask = 16384;

// exp(logFactor) state, as a complex vector.
Buffer<double> scaled(StateVector state, Complex logFactor, const Context& context) {
  if (std::abs(logFactor.real()) > largestLogNorm) {
    char text[160];
    std::snprintf(
        text, sizeof text,
        "The evolved vector has the norm exp(%.6g), which a double cannot hold. Pass normalize: true.",
        logFactor.real());
    throw Error("NOT_FINITE", text);
  }
  const Complex factor = std::exp(logFactor);
  const std::size_t size = state.size();
  const Elements<const double> source = state.elements();
  Buffer<double> result = state.isComplex ? std::move(state.data) : Buffer<double>(2 * size);
  context.parallelRanges(size, elementsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      Elements<double>{result.data(), true}.set(i, factor * source.get(i));
  });
  return result;
}

std::vector<Snapshot> trajectoryOfZero(const TrajectoryRequest& request, std::size_t dim) {
  if (request.normalizes || !request.observables.empty())
    throw Error("INVALID_ARGUMENT", "The vector is 0, so it cannot be normalized and has no averages.");
  std::vector<Snapshot> snapshots;
  while (snapshots.size() < request.times.size())
    snapshots.push_back({-INFINITY, 0, {}, Buffer<double>(request.wantsVectors ? 2 * dim : 0)});
  return snapshots;
}

}  // namespace

std::vector<Snapshot> followTrajectory(const BoundOperator& hamiltonian, const Drives& drives,
                                       TrajectoryRequest request, const Context& context) {
  requireSolvable(hamiltonian, context);
  const Basis& basis = hamiltonian.to();
  const std::size_t dim = basis.table(context)->size();
  requireUsable(request.vector, dim, context);
  for (const auto& drive : drives.operators) drive->checked(context);
  bool isComplex = hamiltonian.isComplex() || request.vector.isComplex || !drives.operators.empty();
  double length = 0;
  Complex time = request.startTime;
  TimeSpan span{time.real(), time.real()};
  for (const Complex next : request.times) {
    span = {std::min(span.earliest, next.real()), std::max(span.latest, next.real())};
    isComplex |= next.real() != time.real();
    length += std::abs(next - std::exchange(time, next));
  }
  if (!std::isfinite(length)) throw Error("NOT_FINITE", "The distance between the times overflows.");

  Observables observables(request.observables, basis, basis, Observables::Use::repeatedExpectations, context);
  const double results = request.wantsVectors ? request.times.size() * (isComplex ? 1 : 2) : 0;
  const double spareVectors =
      std::max(1.0, results + (isComplex ? 0 : 1)) + observables.workVectors(isComplex);
  const StepControl control{request.tolerance / length, request.maxIterations};
  const auto propagator = drives.operators.empty()
                              ? krylovPropagator(hamiltonian, isComplex, control, spareVectors, context)
                              : drivenPropagator(hamiltonian, drives, span, control, spareVectors, context);
  Complex logFactor = propagator->start(std::exchange(request.vector, {}));
  if (logFactor.real() == -INFINITY) return trajectoryOfZero(request, dim);

  std::vector<Snapshot> snapshots;
  time = request.startTime;
  for (const Complex next : request.times) {
    context.checkpoint();
    logFactor += propagator->advance(std::exchange(time, next), next);
    if (!std::isfinite(roughMagnitude(logFactor)))
      throw Error("NOT_FINITE", "The product of energy and time overflows.");
    Snapshot& snapshot =
        snapshots.emplace_back(Snapshot{logFactor.real(), propagator->logMagnification(), {}, {}});
    if (observables.empty() && !request.wantsVectors) continue;
    StateVector state = propagator->state();
    snapshot.averages = observables.in(state.elements());
    if (request.wantsVectors)
      snapshot.vector =
          scaled(std::move(state), {request.normalizes ? 0 : logFactor.real(), logFactor.imag()}, context);
  }
  return snapshots;
}

}  // namespace fockspace
