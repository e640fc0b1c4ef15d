// The functions of lib/impurity/baths/native.ts and lib/impurity/fit/native.ts.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/job.hpp"
#include "impurity/fit_descent.hpp"

namespace fockspace::addon {
namespace {

using impurity::BathTerm;
using impurity::Complex;

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INTERNAL", "The arrays that describe a bath do not match.");
}

std::vector<BathTerm> readTerms(Napi::Value value, std::size_t dim, std::size_t parameters) {
  const auto packed = viewOf<double>(value);
  std::vector<BathTerm> terms;
  for (std::size_t k = 0; k + 6 <= packed.size(); k += 6) {
    const double* t = &packed[k];
    requireConsistent(t[0] < parameters && (t[1] == 0 || t[2] < dim));
    terms.push_back({std::size_t(t[0]), t[1] != 0, std::size_t(t[2]), std::size_t(t[3]), {t[4], t[5]}});
  }
  return terms;
}

const Export hybridizationExport("bathHybridization", [](const Napi::CallbackInfo& info) {
  const std::size_t dim = info[1].ToNumber().Uint32Value();
  const auto values = viewOf<double>(info[2]), out = viewOf<double>(info[4]);
  const auto frequencies = complexCopyOf(info[3]);
  requireConsistent(out.size() == 2 * frequencies.size() * dim * dim);
  impurity::BathModel model(readTerms(info[0], dim, values.size()), dim);
  model.setParameters(values);
  auto* next = reinterpret_cast<Complex*>(out.data());
  for (const Complex z : frequencies) {
    if (!model.evaluate(z)) {
      throw Error("SINGULAR_MATRIX", "The hybridization has a pole at the frequency " +
                                         std::to_string(z.real()) +
                                         ". Give the frequency an imaginary part.");
    }
    next = std::ranges::copy(model.delta, next).out;
  }
  if (!std::ranges::all_of(out, [](double x) { return std::isfinite(x); })) {
    throw Error("NOT_FINITE", "The hybridization overflows. Rescale the bath.");
  }
  return info.Env().Undefined();
});

impurity::FitProblem readProblem(Napi::Object from, std::size_t parameters) {
  const std::size_t dim = from.Get("dim").ToNumber().Uint32Value();
  impurity::FitProblem problem{readTerms(from.Get("terms"), dim, parameters),
                               dim,
                               complexCopyOf(from.Get("levels")),
                               copyOf<std::uint32_t>(from.Get("elements")),
                               copyOf<double>(from.Get("frequencies")),
                               copyOf<double>(from.Get("weights")),
                               complexCopyOf(from.Get("target")),
                               from.Get("power").ToNumber(),
                               from.Get("isFrobenius").ToBoolean()};
  const std::size_t count = problem.frequencies.size();
  requireConsistent(parameters > 0 && problem.weights.size() == count &&
                    problem.target.size() == count * problem.elements.size() &&
                    (problem.levels.empty() || problem.levels.size() == dim * dim) &&
                    std::ranges::all_of(problem.elements, [&](std::size_t e) { return e < dim * dim; }));
  return problem;
}

const Export fitExport("bathFit", [](const Napi::CallbackInfo& info) {
  const auto start = copyOf<double>(info[1]);
  const auto given = info[2].As<Napi::Object>();
  const impurity::Descent descent{given.Get("isQuasiNewton").ToBoolean(), given.Get("tolerance").ToNumber(),
                                  given.Get("testsValue").ToBoolean(), given.Get("testsStep").ToBoolean(),
                                  std::size_t(given.Get("maxIterations").ToNumber().Int64Value())};
  return runJob(info[3],
                [problem = readProblem(info[0].As<Napi::Object>(), start.size()), start,
                 descent](Job& job) -> Delivery {
                  return
                      [minimum = impurity::fitBath(problem, start, descent, job.context())](Napi::Env env) {
                        auto result = Napi::Object::New(env);
                        result["values"] = toTypedArray(env, minimum.values);
                        result["chi2"] = minimum.chi2;
                        result["converged"] = minimum.converged;
                        result["iterations"] = double(minimum.iterations);
                        return result;
                      };
                });
});

}  // namespace
}  // namespace fockspace::addon
