// The local Green's function of a model lattice.
#include "addon/binding.hpp"
#include "impurity/lattice_sum.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(impurity::LatticeProblem, "LatticeProblem", dim, points, kinds, zeta, hamiltonians, weights);

namespace {

using greens::Complex;

bool isConsistent(const impurity::LatticeProblem& problem) {
  const std::size_t size = problem.cellDim();
  if (size == 0 || problem.weights.empty()) return false;
  const std::size_t kinds = std::ranges::max(problem.kinds) + 1;
  return kinds <= problem.kinds.size() &&
         problem.hamiltonians.size() == problem.weights.size() * size * size &&
         problem.zeta.size() == kinds * problem.points * problem.dim * problem.dim;
}

// G of each inequivalent site, in the layout of `zeta`.
Work<Buffer<double>> latticeSum(impurity::LatticeProblem problem, bool isBethe) {
  if (!isConsistent(problem))
    throw Error("INVALID_ARGUMENT", "The data of the lattice has been detached or resized.");
  return [problem = std::move(problem), isBethe](const Context& context) {
    const auto memory = context.reserve(sizeof(Complex) * problem.zeta.size(), "The local Green's function");
    Buffer<double> out(2 * problem.zeta.size());
    const auto sum = isBethe ? impurity::sumOverBetheLattice : impurity::sumOverLattice;
    sum(problem, reinterpret_cast<Complex*>(out.data()), context);
    return out;
  };
}
FOCKSPACE_EXPORT(latticeSum, problem, isBethe);

}  // namespace
}  // namespace fockspace::addon
