// The function of lib/impurity/dmft/native.ts.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/fields.hpp"
#include "addon/job.hpp"
#include "impurity/lattice_sum.hpp"

namespace fockspace::addon {
namespace {

using greens::Complex;

impurity::LatticeProblem readProblem(Napi::Object source) {
  impurity::LatticeProblem problem{sizeIn(source, "dim"),
                                   sizeIn(source, "points"),
                                   copyOf<unsigned>(source.Get("kinds")),
                                   complexCopyOf(source.Get("zeta")),
                                   complexCopyOf(source.Get("hamiltonians")),
                                   copyOf<double>(source.Get("weights"))};
  const std::size_t size = problem.cellDim();
  if (size > 0 && !problem.weights.empty() && std::ranges::max(problem.kinds) < problem.kinds.size() &&
      problem.hamiltonians.size() == problem.weights.size() * size * size &&
      problem.zeta.size() ==
          (std::ranges::max(problem.kinds) + 1) * problem.points * problem.dim * problem.dim)
    return problem;
  throw Error("INVALID_ARGUMENT", "The data of the lattice has been detached or resized.");
}

// (problem, isBethe, control)
const Export latticeSumExport("latticeSum", [](const Napi::CallbackInfo& info) {
  const auto problem = std::make_shared<impurity::LatticeProblem>(readProblem(info[0].As<Napi::Object>()));
  const auto sum =
      info[1].As<Napi::Boolean>().Value() ? impurity::sumOverBetheLattice : impurity::sumOverLattice;
  return runJob(info[2], [=](Job& job) -> Delivery {
    const auto memory =
        job.context().reserve(sizeof(Complex) * problem->zeta.size(), "The local Green's function");
    const auto out = std::make_shared<Buffer<double>>(2 * problem->zeta.size());
    sum(*problem, reinterpret_cast<Complex*>(out->data()), job.context());
    return [out, isBackground = job.isBackground()](Napi::Env env) {
      return handOver(env, std::move(*out), isBackground);
    };
  });
});

}  // namespace
}  // namespace fockspace::addon
