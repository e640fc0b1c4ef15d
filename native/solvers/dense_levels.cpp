#include "solvers/dense_levels.hpp"

#include <cfloat>

#include "kernels/assembly.hpp"
#include "linalg/dense_eigen.hpp"
#include "solvers/ground_state.hpp"
#include "solvers/krylov/hamiltonian.hpp"

namespace fockspace {

Solution solveDense(const KernelProblem& problem, const Request& request, const VectorOps& ops) {
  const Context& context = ops.context();
  const std::size_t dim = ops.size(), doubles = dim * (problem.isComplex ? 2 : 1);
  const auto reservation = context.reserve(8.0 * doubles * (dim + request.count), inBasisOf("Solving", dim));
  Buffer<double> matrix(doubles * dim);
  assembleDense(*problem.rowBuilder(context), problem.isComplex, matrix.data(), 1, dim, context);
  const auto energies = hermitianEigen(matrix.data(), dim, problem.isComplex, request.wantsVectors, context);
  const auto kernel =
      request.wantsVectors ? kernelInBasisOrder(problem, problem.isComplex, context) : nullptr;
  const double norm = std::max(-energies.front(), energies.back());
  const double rounding = DBL_EPSILON * std::sqrt(dim) * norm;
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

}  // namespace fockspace
