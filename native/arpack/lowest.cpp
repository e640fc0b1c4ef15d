#include "arpack/lowest.hpp"

#include "arpack/solve.hpp"
#include "arpack/space.hpp"

namespace fockspace {
namespace {

arpack::Problem hermitianProblem(Share share, bool isComplex) {
  arpack::Problem problem;
  problem.share = share;
  problem.isComplex = isComplex;
  problem.isHermitian = true;
  return problem;
}

}  // namespace

double lowestByArpackBytes(std::size_t dimension, bool isComplex, std::size_t count) {
  arpack::Settings settings;
  settings.count = count;
  return arpack::memoryNeeded(hermitianProblem(Share::whole(dimension), isComplex), settings);
}

Eigenpairs lowestByArpack(const LinearMap& hermitian, std::size_t count, double tolerance,
                          std::size_t maxIterations, std::uint64_t seed, const Context& context,
                          const Communicator* comm) {
  Eigenpairs result;
  arpack::Problem problem =
      hermitianProblem(arpack::shareOfRows(hermitian.rows(), comm, context), hermitian.isComplex());
  problem.a = [&](const double* x, double* y) {
    ++result.applications;
    if (std::isfinite(hermitian.apply(x, y, {}, context))) return;
    throw Error("NOT_FINITE", "Applying the operator gave NaN or an infinity. Check its coefficients.");
  };
  arpack::Settings settings;
  settings.count = std::min(count, problem.share.dimension);
  settings.tolerance = tolerance;
  settings.maxIterations = maxIterations;
  settings.seed = seed;
  if (!context.isBackground()) settings.callerThread = std::this_thread::get_id();
  if (settings.count == 0) return result;

  context.requireMemory(arpack::memoryNeeded(problem, settings), "Finding the eigenstates with ARPACK");
  arpack::Solution solution = arpack::solve(problem, settings, context);
  if (!solution.isComplete) {
    throw Error("NOT_CONVERGED", "ARPACK did not finish within " + std::to_string(maxIterations) +
                                     " iterations (" + std::to_string(solution.values.size()) + " of " +
                                     std::to_string(settings.count) +
                                     " eigenvalues converged). Raise maxIterations or tolerance.");
  }
  for (const Complex value : solution.values) result.values.push_back(value.real());
  result.vectors = std::move(solution.vectors);
  return result;
}

}  // namespace fockspace
