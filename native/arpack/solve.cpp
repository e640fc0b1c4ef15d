#include "arpack/solve.hpp"

#include <cstdio>

#include "arpack/arnoldi.hpp"
#include "arpack/collect.hpp"
#include "arpack/probes.hpp"
#include "arpack/search.hpp"
#include "arpack/sensitivity.hpp"

namespace fockspace::arpack {
namespace {

std::string purposeOf(const Problem& problem, const Settings& settings) {
  return "Finding " + std::to_string(settings.count) +
         (settings.count == 1 ? " eigenvalue" : " eigenvalues") + " in dimension " +
         std::to_string(problem.share.dimension) + " with ARPACK";
}

// ARPACK's error bounds are estimates for OP, which a nearly singular shift or an inexact callback belies.
void checkResiduals(const Problem& problem, const Settings& settings, const Space& own, Solution& solution) {
  const Space space = problem.isHermitian ? own : own.complexified();
  const Apply a = problem.isHermitian ? problem.a : own.complexified(problem.a);
  const Apply mass = problem.isHermitian ? problem.mass : own.complexified(problem.mass);
  const double gain = typicalGain(problem.a, own), massGain = typicalGain(problem.mass, own);
  for (std::size_t k = 0; k < solution.values.size(); ++k) {
    const double* x = solution.vectors[k].data();
    const Complex value = solution.values[k];
    Vector difference = space.image(a, x);
    space.add(-value, space.image(mass, x).data(), difference.data());
    const double residual = space.norm(difference.data()) / space.norm(x);
    solution.residuals.push_back(residual);
    const double scale = gain + (std::abs(value) + std::abs(problem.sigma)) * massGain;
    // Generous: it is meant to catch a false convergence.
    const double relativeLimit = std::max(1e-9, 100 * settings.tolerance);
    if (residual <= relativeLimit * scale) continue;
    char text[160];
    std::snprintf(text, sizeof text,
                  "The iteration converged falsely: the eigenvalue near %.6g leaves a residual of %.2g. ",
                  value.real(), residual);
    throw Error("NOT_CONVERGED",
                std::string(text) +
                    (problem.isShifted()
                         ? "Move sigma a little, or raise tolerance to the accuracy of the linear solves."
                         : "Make sure that the operator is linear, or raise tolerance to its accuracy."));
  }
}

}  // namespace

double memoryNeeded(const Problem& problem, const Settings& settings) {
  const double ncv = settings.canIterateIn(problem.share.dimension) ? settings.krylovSize() : 0;
  const double kept = settings.count + 3;
  // ARPACK's basis and 4 more, the locked vectors, and our own scratch. Without Hermiticity, rotating the
  // locked vectors and forming complex eigenvectors take the place of the basis.
  const double scratch = problem.mode == Mode::standard ? 2 : 8;
  // The test of sensitivity locks vectors of its own, and holds the perturbation.
  const double retrial = problem.isHermitian ? 0 : kept + (problem.isShifted() ? 6 : 2);
  const double vectors = std::max(ncv + 4, problem.isHermitian ? 0 : 2 * kept + 8) + kept + scratch + retrial;
  const double projections = 3 * ncv * ncv + (problem.isHermitian ? 0 : 5 * kept * kept);
  const double rows = problem.share.comm ? std::max<double>(problem.share.size, ncv) : problem.share.size;
  return (problem.isComplex ? sizeof(Complex) : sizeof(double)) * (vectors * rows + projections);
}

void requireRoom(const Problem& problem, const Settings& settings, const Context& context) {
  const bool iterates = settings.canIterateIn(problem.share.dimension);
  if (iterates)
    Arnoldi::checkLimits(double(problem.share.size) + 2 * (settings.count + 1), settings.krylovSize());
  context.requireMemory(memoryNeeded(problem, settings) + (iterates ? 0 : denseSearchBytes(problem)),
                        purposeOf(problem, settings));
}

Solution solve(const Problem& problem, const Settings& settings, const Context& context) {
  requireRoom(problem, settings, context);
  const auto reservation = context.reserve(memoryNeeded(problem, settings), purposeOf(problem, settings));
  Solution solution;
  const Transformation op(problem, context, solution.statistics);
  const bool ranksByImag = settings.rule == Rule::largestImag || settings.rule == Rule::smallestImag;
  if (ranksByImag && op.isSelfAdjoint()) {
    throw Error("INVALID_ARGUMENT",
                "The operator is Hermitian, so its eigenvalues have no imaginary parts to select by. Select "
                "by real part or by magnitude.");
  }

  LockedBasis locked(op);
  if (settings.rule == Rule::bothEnds) {
    const std::size_t lower = settings.count / 2;
    solution.isComplete = collect(op, locked, settings, Rule::smallestReal, lower);
    locked.settle();
    solution.isComplete &= collect(op, locked, settings, Rule::largestReal, settings.count - lower);
  } else {
    solution.isComplete = collect(op, locked, settings, settings.rule, settings.count);
  }
  if (solution.isComplete && !problem.isHermitian) solution.drifts = excessiveDrifts(op, locked, settings);
  locked.release(solution);
  checkResiduals(problem, settings, op.space, solution);
  return solution;
}

}  // namespace fockspace::arpack
