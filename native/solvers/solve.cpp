#include "solvers/solve.hpp"

#include <cstdio>
#include <optional>

#include "arpack/lowest.hpp"
#include "basis/conversion.hpp"
#include "distributed/shares.hpp"
#include "kernels/assembly.hpp"
#include "linalg/dense_eigen.hpp"
#include "solvers/ground_state.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/lowest_levels.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Solving";

// The crossover is measured by bench/sections/methods.js. ARPACK wins there by milliseconds at most, which is
// not worth waiting for the one ARPACK of the process.
Method fastestMethod(double dim, const Request& request) {
  const double count = request.count;
  return dim <= (count == 1 ? 64 : 60 + 12 * count) ? Method::dense : Method::lanczos;
}

double workspaceBytes(double dim, Method method, bool isComplex, const Request& request) {
  const double count = std::min<double>(request.count, dim), vectorBytes = dim * (isComplex ? 16 : 8);
  switch (method) {
    case Method::dense:
      return (dim + count) * vectorBytes + hermitianEigenBytes(dim, isComplex, true);
    case Method::arpack:
      return lowestByArpackBytes(dim, isComplex, count) + 2 * vectorBytes;
    default:
      return (count == 1 ? 2 + request.wantsVectors : vectorsForLowestLevels(count)) * vectorBytes;
  }
}

// The terms are held in several forms while a kernel is built, measured at this much each.
double termBytes(const BoundOperator& hamiltonian, const Context& context) {
  return 1200.0 * hamiltonian.terms(context).size();
}

SolvePlan planWithoutKernel(const BoundOperator& hamiltonian, const Request& request,
                            const Context& context) {
  const double dim = hamiltonian.to().estimatedSize(context);
  const Method method = request.method == Method::automatic ? fastestMethod(dim, request) : request.method;
  const double bytes = workspaceBytes(dim, method, hamiltonian.isComplex(), request) +
                       hamiltonian.to().tableBytes(context) + termBytes(hamiltonian, context);
  return {dim, method, bytes};
}

void requireEnoughStates(std::size_t dim, const Request& request) {
  if (dim == 0)
    throw Error("EMPTY_SECTOR",
                "The basis has no states. Check the values in fix and the eigenvalues of the symmetries.");
  if (request.count <= dim || !request.needsAll) return;
  throw Error("INVALID_ARGUMENT", "count is " + std::to_string(request.count) + ", but the basis has only " +
                                      std::to_string(dim) + " states.");
}

Solution solveDense(const KernelProblem& problem, const Request& request, const VectorOps& ops) {
  const Context& context = ops.context();
  const std::size_t dim = ops.size(), doubles = dim * (problem.isComplex ? 2 : 1);
  const auto reservation = context.reserve(8.0 * doubles * (dim + request.count), inBasisOf(work, dim));
  Buffer<double> matrix(doubles * dim);
  assembleDense(*problem.rowBuilder(context), problem.isComplex, matrix.data(), 1, dim, context);
  const auto energies = hermitianEigen(matrix.data(), dim, problem.isComplex, request.wantsVectors, context);
  const auto kernel =
      request.wantsVectors ? kernelInBasisOrder(problem, problem.isComplex, context) : nullptr;
  const double norm = std::max(-energies.front(), energies.back());
  const double rounding = 0x1p-52 * std::sqrt(dim) * norm;
  VectorOps::Vector scratch = ops.zeros();
  Solution solution{{}, 0, 0, 4 * rounding};
  for (std::size_t k = 0; k < request.count; ++k) {
    Level level{0, rounding, {}};
    if (kernel) {
      VectorOps::Vector vector = ops.zeros();
      std::copy_n(&matrix[k * doubles], doubles, vector.data());
      level = measureLevel(*kernel, std::move(vector), scratch.data(), ops);
    }
    level.energy = energies[k];
    solution.levels.push_back(std::move(level));
  }
  context.report({"dense", 1, energies[0]});
  return solution;
}

Solution solveByArpack(const Kernel& kernel, const Request& request, const VectorOps& ops) {
  // ARPACK's tolerance is relative to the energy, which a large constant in H would inflate.
  VectorOps::Vector scratch = ops.zeros(), probe = ops.zeros();
  ops.randomize(probe.data(), request.seed);
  ops.normalize(probe.data());
  const Level mean = measureLevel(kernel, std::move(probe), scratch.data(), ops);
  const double width = 5 * mean.residual, norm = std::abs(mean.energy) + width;
  const double accuracy = request.accuracyAt(norm, width);
  const double tolerance = norm > 0 ? std::max(hiddenAmplitude * accuracy / norm, 1e-15) : request.tolerance;
  constexpr std::size_t stepsPerRestart = 10;
  Eigenpairs pairs =
      lowestByArpack(kernel, request.count, tolerance, 1 + request.maxIterations / stepsPerRestart,
                     request.seed, ops.context(), ops.communicator());
  Solution solution{{}, pairs.applications, accuracy, roundingOfLevels * norm};
  for (auto& vector : pairs.vectors)
    solution.levels.push_back(measureLevel(kernel, std::move(vector), scratch.data(), ops));
  std::ranges::stable_sort(solution.levels, {}, &Level::energy);
  return solution;
}

Solution solveByLanczos(const Kernel& kernel, const Request& request, const VectorOps& ops) {
  return request.count == 1 ? groundStateByLanczos(kernel, request, ops)
                            : lowestLevelsByLanczos(kernel, request, ops);
}

Solution solveIteratively(const KernelProblem& problem, const Request& request, const VectorOps& ops) {
  const Context& context = ops.context();
  const double bytes = workspaceBytes(ops.size(), request.method, problem.isComplex, request);
  std::optional<Reservation> vectors(context.reserve(bytes, inBasisOf(work, ops.size())));
  auto [kernel, order, origins] = kernelInAnyOrder(problem, problem.isComplex, context);
  const auto tables = context.memory().reserveBuilt(kernel->bytes(), inBasisOf(work, ops.size()));
  Solution solution;
  if (request.method == Method::arpack) {
    vectors.reset();  // ARPACK reserves its own
    solution = solveByArpack(*kernel, request, ops);
  } else {
    solution = solveByLanczos(*kernel, request, ops);
  }
  const auto table = problem.to.table(context);
  for (Level& level : solution.levels) {
    if (!request.wantsVectors || order == table) continue;
    VectorOps::Vector ordered = ops.zeros();
    reorder(*order, {level.vector.data(), problem.isComplex}, *table, {ordered.data(), problem.isComplex},
            context);
    level.vector = std::move(ordered);
  }
  return solution;
}

}  // namespace

void requireSolvable(const BoundOperator& hamiltonian, const Context& context) {
  if (const auto culprit = hamiltonian.findNonHermitianTerm(context)) {
    throw Error(
        "NOT_HERMITIAN",
        "The Hamiltonian is not Hermitian: a term lacks its conjugate. Add that, or use AsymmetricSolver "
        "or ComplexSolver.",
        *culprit);
  }
  double largest = 0;
  for (const Term& term : hamiltonian.terms(context)) largest = std::max(largest, term.magnitude());
  // Lanczos forms fourth powers of the matrix elements.
  if (largest > 1e70 || (largest > 0 && largest < 1e-70)) {
    throw Error("LIMIT_EXCEEDED",
                "The largest term must lie between 1e-70 and 1e70. Change the unit of energy.");
  }
}

void requireIterative(Method method) {
  if (method != Method::dense) return;
  throw Error("INVALID_ARGUMENT", "The dense method cannot be distributed. Leave out method or comm.");
}

SolvePlan planSolve(const BoundOperator& hamiltonian, const Request& request, const Context& context) {
  SolvePlan plan = planWithoutKernel(hamiltonian, request, context);
  if (plan.method == Method::dense) return plan;
  const Basis& basis = hamiltonian.to();
  const Terms transpose = transposed(hamiltonian.terms(context), basis.space());
  plan.bytes += leastKernelBytes({transpose, basis, basis, hamiltonian.isComplex(), {}},
                                 hamiltonian.isComplex(), context);
  plan.bytes = std::ceil(plan.bytes + basis.bytes());
  return plan;
}

Solution solveLowest(const BoundOperator& hamiltonian, Request request, const Context& context) {
  requireSolvable(hamiltonian, context);
  if (!context.memory().fits(planWithoutKernel(hamiltonian, request, context).bytes)) {
    const SolvePlan plan = planSolve(hamiltonian, request, context);
    context.requireMemory(plan.bytes, inBasisOf(work, plan.dim));
  }
  const KernelProblem problem = hamiltonian.checked(context);
  const auto table = hamiltonian.to().table(context);
  requireEnoughStates(table->size(), request);
  const Reservation tables = context.memory().reserveBuilt(table->bytes() + termBytes(hamiltonian, context),
                                                           inBasisOf(work, table->size()));
  request.count = std::min(request.count, table->size());
  request.method = planWithoutKernel(hamiltonian, request, context).method;
  const VectorOps ops(table->size(), problem.isComplex, context);
  Solution solution = request.method == Method::dense ? solveDense(problem, request, ops)
                                                      : solveIteratively(problem, request, ops);
  for (Level& level : solution.levels) {
    if (!request.wantsVectors) level.vector = {};
  }
  return solution;
}

Solution solveLowestOnRanks(const BoundOperator& hamiltonian, Request request, const Communicator& comm,
                            const Context& context) {
  requireSolvable(hamiltonian, context);
  requireDistributable(hamiltonian.to());
  requireIterative(request.method);
  const bool isComplex = hamiltonian.isComplex();
  const double dim = hamiltonian.to().estimatedSize(context);
  requireEnoughStates(dim, request);
  request.count = std::min<double>(request.count, dim);
  const double vectors =
      workspaceBytes(dim, request.method, isComplex, request) / vectorBytes(dim, isComplex);
  const bool usesArpack = request.method == Method::arpack;  // which reserves its own vectors
  if (usesArpack) requireRoomForShare(hamiltonian.to(), vectors, isComplex, work, &comm, context);
  const WorkingHamiltonian working(hamiltonian, isComplex, usesArpack ? 2 : vectors, work, context, &comm);
  if (request.wantsVectors &&
      vectorBytes(shareOf(hamiltonian.to(), &comm, context).size, isComplex) >= 8 * 0x1p32) {
    throw Error("LIMIT_EXCEEDED",
                "A share is a typed array, which holds fewer than 2^32 numbers. Use more ranks, or ask for "
                "no vector.");
  }
  Solution solution = usesArpack ? solveByArpack(working.map(), request, working.ops())
                                 : solveByLanczos(working.map(), request, working.ops());
  for (Level& level : solution.levels)
    level.vector = request.wantsVectors ? working.unload(level.vector.data()).data : Buffer<double>();
  return solution;
}

}  // namespace fockspace
