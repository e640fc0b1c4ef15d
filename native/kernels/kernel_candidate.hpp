// What a kind of kernel tells kernel_choice.cpp about itself: whether it applies, what it costs, and how it
// is built.
#pragma once

#include <functional>
#include <optional>

#include "basis/basis.hpp"
#include "kernels/kernel.hpp"
#include "kernels/row_builder.hpp"
#include "linalg/vector_ops.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// Lets tests and benchmarks reach each kernel on each instruction set.
struct KernelPreference {
  enum class Kind { cheapest, factored, lookup, species, pairs } kind = Kind::cheapest;
  const simd::Routines* routines = &simd::fastest();
};

struct KernelProblem {
  const Terms& transposedTerms;
  const Basis &from, &to;
  bool isComplex;
  KernelPreference preference;

  std::shared_ptr<const RowBuilder> rowBuilder(const Context& context) const {
    return std::make_shared<RowBuilder>(transposedTerms, to.space(), from.table(context), to.table(context),
                                        context);
  }
};

struct KernelUse {
  bool complexVectors;
  // A solver can work in any order of the states, and convert its results once.
  bool isForSolver;
};

// A kernel, and the order in which its vectors list the states.
struct SolverKernel {
  std::shared_ptr<const Kernel> kernel;
  std::shared_ptr<const StateTable> order;
  std::vector<Share::Origin> origins = {};  // of a distributed one
};

struct KernelCandidate {
  KernelCost cost;
  std::function<SolverKernel()> build;
  bool isUnrivalled = false;  // if it fits the memory, the other kernels need not make their forecasts
};

// Nothing if the kernel does not apply. It builds no table that grows with the dimension.
using KernelOffer = std::optional<KernelCandidate> (*)(const KernelProblem&, KernelUse, const Context&);

}  // namespace fockspace
