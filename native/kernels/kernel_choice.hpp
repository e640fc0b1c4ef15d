// Chooses between the factored and the lookup kernel, by cost and memory, and picks the cut.
#pragma once

#include "basis/basis.hpp"
#include "kernels/kernel.hpp"
#include "kernels/row_builder.hpp"
#include "linalg/vector_ops.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// Below this dimension, finding a cut and planning its blocks takes longer than a whole solve.
constexpr std::size_t smallestFactored = 1500;

// Lets tests and benchmarks reach each kernel on each instruction set.
struct KernelPreference {
  enum class Kind { cheapest, factored, lookup } kind = Kind::cheapest;
  const simd::Routines* routines = &simd::fastest();
};

struct KernelProblem {
  const Terms& transposedTerms;
  const Basis &from, &to;
  bool isComplex;
  KernelPreference preference;

  std::shared_ptr<const RowBuilder> rowBuilder(const Context& context) const;
};

// The sector's own layout if it has that cut.
std::shared_ptr<const Layout> layoutWith(const Cut& cut, const Sector& sector, const Context& context);
// The target's layout with the cut that suits the operator.
std::shared_ptr<const Layout> tunedLayout(const KernelProblem& problem, const Context& context);

std::shared_ptr<const Kernel> kernelInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                 const Context& context);

// For a solver, which can work in any order and convert its results once.
struct SolverKernel {
  std::shared_ptr<const Kernel> kernel;
  std::shared_ptr<const StateTable> order;
  std::vector<Share::Origin> origins = {};  // of a distributed one
};

SolverKernel kernelInAnyOrder(const KernelProblem& problem, bool complexVectors, const Context& context);

}  // namespace fockspace
