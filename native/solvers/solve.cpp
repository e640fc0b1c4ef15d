#include "solvers/solve.hpp"

#include <optional>

#include "arpack/lowest.hpp"
#include "basis/conversion.hpp"
#include "distributed/shares.hpp"
#include "linalg/dense_eigen.hpp"
#include "solvers/arpack_levels.hpp"
#include "solvers/davidson/davidson.hpp"
#include "solvers/dense_levels.hpp"
#include "solvers/ground_state.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/lowest_levels.hpp"
#include "solvers/side_by_side.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Solving";

// Lanczos forms fourth powers of the matrix elements, which a double must hold.
constexpr double smallestScale = 1e-70, largestScale = 1e70;

// The terms are held in several forms while a kernel is built, measured at this much each.
constexpr double bytesPerTerm = 1200;

// Beside those that ARPACK reserves itself: a random one to find the scale of H, and one for measuring.
constexpr double vectorsBesideArpack = 2;

// What a small sector gets for its kernel and a growing Krylov basis, if it is to run beside others.
constexpr double roomForKernel = 32e6;

// Up to this many states times terms, a step takes some 20 µs, and handing out its parts costs what it saves.
constexpr double largestUnsharedStep = 2e5;

// LAPACK counts the elements of a matrix in 31 bits.
constexpr double largestDenseDimension = 46340;

// A typed array holds fewer numbers than this.
constexpr double typedArrayLimit = 0x1p32;

// The crossover is measured by bench/sections/methods.js. ARPACK wins there by milliseconds at most, which is
// not worth waiting for the one ARPACK of the process.
Method fastestMethod(double dim, const Request& request) {
  const double largestDense = request.count == 1 ? 64 : 60 + 12.0 * request.count;
  return dim <= largestDense ? Method::dense : Method::lanczos;
}

// The projected matrix and its diagonalization, which outweigh the vectors of a small basis.
double bytesOfRitzPairs(double count) {
  const double size = vectorsForLowestLevels(count);
  return 2 * sizeof(double) * size * size + hermitianEigenBytes(size, false, true);
}

double workspaceBytes(double dim, Method method, bool isComplex, const Request& request) {
  const double count = std::min<double>(request.count, dim);
  const double oneVector = vectorBytes(dim, isComplex);
  switch (method) {
    case Method::dense:
      return denseBytes(dim, isComplex, request);
    case Method::arpack:
      return lowestByArpackBytes(dim, isComplex, count) + vectorsBesideArpack * oneVector;
    default:
      if (count > 1) return vectorsForLowestLevels(count) * oneVector + bytesOfRitzPairs(count);
      return (request.wantsVectors ? 3 : 2) * oneVector;
  }
}

double termBytes(const BoundOperator& hamiltonian, const Context& context) {
  return bytesPerTerm * hamiltonian.terms(context).size();
}

SolvePlan planWithoutKernel(const BoundOperator& hamiltonian, const Request& request,
                            const Context& context) {
  const double dim = hamiltonian.to().estimatedSize(context);
  const Method method = request.method == Method::automatic ? fastestMethod(dim, request) : request.method;
  const double bytes = workspaceBytes(dim, method, hamiltonian.isComplex(), request) +
                       hamiltonian.to().tableBytes(context) + termBytes(hamiltonian, context);
  return {dim, method, bytes};
}

// Under a tight limit the job keeps its own account, so that a refusal names that limit.
bool isFasterOnOneThread(const BoundOperator& hamiltonian, const Request& request, const Context& context) {
  if (context.threads() == 1) return false;
  const SolvePlan plan = planWithoutKernel(hamiltonian, request, context);
  return plan.method == Method::lanczos &&
         plan.dim * hamiltonian.terms(context).size() <= largestUnsharedStep &&
         context.memory().spare(0) >= plan.bytes + roomForKernel;
}

Solution solveByLanczos(const Kernel& kernel, const Request& request, std::vector<VectorOps::Vector> loaded,
                        const VectorOps& ops) {
  if (request.count > 1 && loaded.size() == 1) {
    if (auto solution = soleLevelBelowCeiling(kernel, request, ops, loaded[0])) return std::move(*solution);
  }
  if (request.count > 1) return lowestLevelsByLanczos(kernel, request, ops, std::move(loaded));
  if (loaded.empty()) return groundStateByLanczos(kernel, request, ops);
  return groundStateByLanczos(kernel, request, ops, std::move(loaded[0]));
}

Solution solveByDavidsonOrLanczos(const Kernel& kernel, Request request,
                                  std::vector<VectorOps::Vector> loaded, double reservedBytes,
                                  const VectorOps& ops) {
  DavidsonOutcome outcome = tryDavidson(kernel, request, ops, loaded, reservedBytes);
  if (outcome.solution) return std::move(*outcome.solution);
  request.maxIterations -= outcome.applications;
  Solution solution = solveByLanczos(kernel, request, std::move(loaded), ops);
  solution.iterations += outcome.applications;
  return solution;
}

Solution solveIteratively(const BoundOperator& hamiltonian, const Request& request, bool isAutomatic,
                          Starts starts, const VectorOps& ops) {
  const Context& context = ops.context();
  const bool isComplex = hamiltonian.isComplex();
  const double bytes = workspaceBytes(ops.size(), request.method, isComplex, request);
  std::optional<Reservation> vectors(context.reserve(bytes, inBasisOf(work, ops.size())));
  const SolverKernel solver = hamiltonian.solverKernel(context);
  const auto tables = context.memory().reserveBuilt(solver.kernel->bytes(), inBasisOf(work, ops.size()));
  const auto table = hamiltonian.to().table(context);
  const bool isInBasisOrder = solver.order == table;
  Solution solution;
  if (request.method == Method::arpack) {
    vectors.reset();  // ARPACK reserves its own
    solution = solveByArpack(*solver.kernel, request, ops);
  } else {
    const Loader load = [&](Elements<const double> x, double* y) {
      if (isInBasisOrder) return copyElements(x, {y, isComplex}, ops.size(), context);
      reorder(*table, x, *solver.order, {y, isComplex}, context);
    };
    auto loaded = loadStarts(std::move(starts), request.count, load, *solver.kernel, ops);
    solution = isAutomatic ? solveByDavidsonOrLanczos(*solver.kernel, request, std::move(loaded), bytes, ops)
                           : solveByLanczos(*solver.kernel, request, std::move(loaded), ops);
  }
  if (!request.wantsVectors || isInBasisOrder) return solution;
  for (Level& level : solution.levels) {
    VectorOps::Vector ordered = ops.zeros();
    reorder(*solver.order, {level.vector.data(), isComplex}, *table, {ordered.data(), isComplex}, context);
    level.vector = std::move(ordered);
  }
  return solution;
}

Solution solveChecked(const BoundOperator& hamiltonian, Request request, Starts starts,
                      const Context& context) {
  if (!starts.empty()) {
    admitStarts(starts, Share::whole(hamiltonian.to().table(context)->size()), hamiltonian.isComplex(),
                context);
  }
  const double leastBytes = planWithoutKernel(hamiltonian, request, context).bytes;
  hamiltonian.makeRoomFor(leastBytes, context);
  if (!context.memory().fits(leastBytes)) {
    const SolvePlan plan = planSolve(hamiltonian, request, context);
    context.requireMemory(plan.bytes, inBasisOf(work, plan.dim));
  }
  const KernelProblem problem = hamiltonian.checked(context);
  const auto table = hamiltonian.to().table(context);
  if (table->size() == 0 && !request.needsAll) return {};
  requireEnoughStates(table->size(), request.count, request.needsAll);
  const Reservation tables = context.memory().reserveBuilt(table->bytes() + termBytes(hamiltonian, context),
                                                           inBasisOf(work, table->size()));
  request.count = std::min(request.count, table->size());
  const bool isAutomatic = request.method == Method::automatic;
  request.method = planWithoutKernel(hamiltonian, request, context).method;
  const VectorOps ops(table->size(), problem.isComplex, context);
  Solution solution = request.method == Method::dense
                          ? solveDense(problem, request, ops)
                          : solveIteratively(hamiltonian, request, isAutomatic, std::move(starts), ops);
  for (Level& level : solution.levels) {
    if (!request.wantsVectors) level.vector = {};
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
  if (largest > largestScale || (largest > 0 && largest < smallestScale)) {
    throw Error("LIMIT_EXCEEDED",
                "The largest term must lie between 1e-70 and 1e70. Change the unit of energy.");
  }
}

void requireEnoughStates(std::size_t dim, std::size_t count, bool needsAll) {
  if (dim == 0)
    throw Error("EMPTY_SECTOR",
                "The basis has no states. Check the values in fix and the eigenvalues of the symmetries.");
  if (count <= dim || !needsAll) return;
  throw Error("INVALID_ARGUMENT", "count is " + std::to_string(count) + ", but the basis has only " +
                                      std::to_string(dim) + " states.");
}

void requireIterative(Method method) {
  if (method != Method::dense) return;
  throw Error("INVALID_ARGUMENT", "The dense method cannot be distributed. Leave out method or comm.");
}

SolvePlan planSolve(const BoundOperator& hamiltonian, const Request& request, const Context& context) {
  SolvePlan plan = planWithoutKernel(hamiltonian, request, context);
  const Basis& basis = hamiltonian.to();
  if (plan.method == Method::dense) {
    if (basis.spansSector() && plan.dim <= largestDenseDimension) plan.bytes += basis.table(context)->bytes();
    return plan;
  }
  const Terms transpose = transposed(hamiltonian.terms(context), basis.space());
  plan.bytes += leastKernelBytes({transpose, basis, basis, hamiltonian.isComplex(), {}},
                                 hamiltonian.isComplex(), context);
  plan.bytes = std::ceil(plan.bytes + basis.bytes());
  return plan;
}

Solution solveLowest(const BoundOperator& hamiltonian, Request request, const Context& context,
                     Starts starts) {
  requireSolvable(hamiltonian, context);
  if (!isFasterOnOneThread(hamiltonian, request, context))
    return solveChecked(hamiltonian, request, std::move(starts), context);
  Solution solution;
  runOnOneThread(context, [&](const Context& own) {
    solution = solveChecked(hamiltonian, request, std::move(starts), own);
  });
  return solution;
}

std::vector<Solution> solveSideBySide(std::vector<SolveProblem> problems, const Context& context) {
  const auto solve = [&](std::size_t k, const Context& own) {
    return solveLowest(*problems[k].hamiltonian, problems[k].request, own, std::move(problems[k].starts));
  };
  double largest = 0, total = 0;
  for (const SolveProblem& problem : problems) {
    double bytes = planWithoutKernel(*problem.hamiltonian, problem.request, context).bytes;
    for (const StateVector& start : problem.starts) bytes += start.data.bytes();
    largest = std::max(largest, bytes);
    total += bytes;
  }
  // Each gets an equal share of memoryLimit, but of the system's memory only what it takes.
  const MemoryAccount& memory = context.memory();
  const bool hasRoom = memory.spare(0) >= problems.size() * (largest + roomForKernel) && memory.fits(total);
  // ARPACK runs one solve at a time in any case.
  std::vector<Solution> solutions(hasRoom && problems.at(0).request.method != Method::arpack ? problems.size()
                                                                                             : 1);
  if (solutions.size() > 1) {
    runSideBySide(problems.size(), context,
                  [&](std::size_t k, const Context& own) { solutions[k] = solve(k, own); });
  } else {
    problems.resize(1);
    solutions[0] = solve(0, context);
  }
  return solutions;
}

Solution solveLowestOnRanks(const BoundOperator& hamiltonian, Request request, const Communicator& comm,
                            const Context& context, Starts starts) {
  requireSolvable(hamiltonian, context);
  requireDistributable(hamiltonian.to());
  requireIterative(request.method);
  const bool isComplex = hamiltonian.isComplex();
  if (!starts.empty()) admitStarts(starts, shareOf(hamiltonian.to(), &comm, context), isComplex, context);
  const double dim = hamiltonian.to().estimatedSize(context);
  requireEnoughStates(dim, request.count, request.needsAll);
  request.count = std::min<double>(request.count, dim);
  const double vectors =
      workspaceBytes(dim, request.method, isComplex, request) / vectorBytes(dim, isComplex);
  const bool usesArpack = request.method == Method::arpack;  // which reserves its own vectors
  if (usesArpack) requireRoomForShare(hamiltonian.to(), vectors, isComplex, work, &comm, context);
  const WorkingHamiltonian working(hamiltonian, isComplex, usesArpack ? vectorsBesideArpack : vectors, work,
                                   context, &comm);
  if (request.wantsVectors && vectorBytes(shareOf(hamiltonian.to(), &comm, context).size, isComplex) >=
                                  sizeof(double) * typedArrayLimit) {
    throw Error("LIMIT_EXCEEDED",
                "A share is a typed array, which holds fewer than 2^32 numbers. Use more ranks, or ask for "
                "no vector.");
  }
  const Loader load = [&](Elements<const double> x, double* y) { working.load(x, y); };
  Solution solution =
      usesArpack
          ? solveByArpack(working.map(), request, working.ops())
          : solveByLanczos(working.map(), request,
                           loadStarts(std::move(starts), request.count, load, working.map(), working.ops()),
                           working.ops());
  for (Level& level : solution.levels)
    level.vector = request.wantsVectors ? working.unload(level.vector.data()).data : Buffer<double>();
  return solution;
}

}  // namespace fockspace
