#include "solvers/interior/nearest.hpp"

#include <string_view>

#include "linalg/dense_eigen.hpp"
#include "solvers/interior/window_search.hpp"
#include "solvers/krylov/hamiltonian.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Solving";

// Up to this dimension, the dense method takes over from a filter that is slower than it.
constexpr double largestRescued = 10000;

// A filter needs room for its vectors. It is the faster from about there on.
Method methodFor(double dim, const NearestRequest& request) {
  const bool isSmall = dim <= 1.5 * vectorsForWindowSearch(narrowWindow(request.count));
  return isSmall || request.method == Method::dense ? Method::dense : Method::lanczos;
}

double denseBytes(double dim, bool isComplex, const NearestRequest& request) {
  const double vectors = dim + (request.wantsVectors ? std::min<double>(request.count, dim) + 1 : 0);
  return vectors * vectorBytes(dim, isComplex) + hermitianEigenBytes(dim, isComplex, request.wantsVectors);
}

NearestStates solveDensely(const BoundOperator& hamiltonian, const NearestRequest& request,
                           const Context& context) {
  const bool isComplex = hamiltonian.isComplex();
  const DenseSpectrum spectrum(hamiltonian, request.wantsVectors, isComplex, context);
  const std::vector<double>& energies = spectrum.energies();
  const std::size_t dim = energies.size();
  const double centre = std::clamp(request.near, energies.front(), energies.back());
  std::size_t first = 0;
  while (first + request.count < dim && energies[first + request.count] - centre < centre - energies[first])
    ++first;

  const double rounding = 0x1p-52 * std::sqrt(dim) * std::max(-energies.front(), energies.back());
  NearestStates result;
  for (std::size_t k = 0; k < request.count; ++k)
    result.states.push_back({energies[first + k], rounding, {}});
  if (!request.wantsVectors) return result;

  const auto map = hamiltonian.linearMap(isComplex, context);
  const VectorOps ops(dim, isComplex, context);
  VectorOps::Vector image = ops.zeros();
  for (std::size_t k = 0; k < request.count; ++k) {
    Level& state = result.states[k];
    state.vector = ops.zeros();
    std::copy_n(spectrum.vectors()[first + k], state.vector.size(), state.vector.data());
    map->apply(state.vector.data(), image.data(), {1, -state.energy, 0}, context);
    state.residual = std::sqrt(ops.dot(image.data(), image.data()));
  }
  return result;
}

NearestStates solveByFilter(const BoundOperator& hamiltonian, const NearestRequest& request,
                            const Context& context) {
  const KernelProblem problem = hamiltonian.checked(context);
  const auto rows = problem.rowBuilder(context);
  const double dim = rows->to().size();
  const double matrixBytes = BlockOperator::bytes(dim, rows->meanRowLength(), problem.isComplex);
  const auto bytesFor = [&](WindowSize size) {
    return windowSearchBytes(dim, problem.isComplex, size) + matrixBytes;
  };
  const WindowSize fastest = fastestWindow(request.count, dim);
  const WindowSize size =
      context.memory().fits(2 * bytesFor(fastest)) ? fastest : narrowWindow(request.count);
  const Reservation reservation = context.reserve(bytesFor(size), inBasisOf(work, dim));
  return searchWindow(BlockOperator(problem, context), request, size, context);
}

// A spectrum can defeat the filter, for instance by a band that is very much narrower than the whole.
NearestStates solveByFilterOrDensely(const BoundOperator& hamiltonian, const NearestRequest& request,
                                     double dim, const Context& context) {
  NearestRequest limited = request;
  limited.maxIterations = dim * std::max(dim / 8, 100.0);  // about the time of the dense method
  try {
    return solveByFilter(hamiltonian, limited, context);
  } catch (const Error& error) {
    if (std::string_view(error.code) != "NOT_CONVERGED") throw;
  }
  return solveDensely(hamiltonian, request, context);
}

}  // namespace

NearestPlan planNearest(const BoundOperator& hamiltonian, const NearestRequest& request,
                        const Context& context) {
  const Basis& basis = hamiltonian.to();
  const bool isComplex = hamiltonian.isComplex();
  const double dim = basis.estimatedSize(context);
  const Method method = methodFor(dim, request);
  // A row has at most an element for each term. Terms take 1200 bytes each while a kernel is built.
  const double terms = hamiltonian.terms(context).size();
  const double bytes =
      method == Method::dense
          ? denseBytes(dim, isComplex, request)
          : windowSearchBytes(dim, isComplex, narrowWindow(request.count)) +
                BlockOperator::bytes(dim, terms, isComplex) +
                hermitianEigenBytes(vectorsForWindowSearch(narrowWindow(request.count)), isComplex, true);
  return {dim, method, std::ceil(bytes + 1200 * terms + basis.tableBytes(context) + basis.bytes())};
}

NearestStates solveNearest(const BoundOperator& hamiltonian, NearestRequest request, const Context& context) {
  requireSolvable(hamiltonian, context);
  const bool isComplex = hamiltonian.isComplex();
  const NearestPlan plan = planNearest(hamiltonian, request, context);
  // The plan has only a bound on the stored matrix, so it refuses no work whose vectors fit.
  const bool mayFit = plan.method != Method::dense && context.memory().fits(windowSearchBytes(
                                                          plan.dim, isComplex, narrowWindow(request.count)));
  if (!mayFit) context.requireMemory(plan.bytes, inBasisOf(work, plan.dim));
  hamiltonian.checked(context);
  const auto table = hamiltonian.to().table(context);
  const std::size_t dim = table->size();
  requireEnoughStates(dim, request.count, request.needsAll);
  const Reservation tables = context.memory().reserveBuilt(table->bytes(), inBasisOf(work, dim));
  request.count = std::min(request.count, dim);
  if (methodFor(dim, request) == Method::dense) return solveDensely(hamiltonian, request, context);
  const bool canRescue = request.method == Method::automatic && !request.maxIterations &&
                         dim <= largestRescued && context.memory().fits(denseBytes(dim, isComplex, request));
  return canRescue ? solveByFilterOrDensely(hamiltonian, request, dim, context)
                   : solveByFilter(hamiltonian, request, context);
}

}  // namespace fockspace
