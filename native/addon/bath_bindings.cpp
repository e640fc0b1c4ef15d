// The hybridization of a bath, and its fit.
#include "addon/binding.hpp"
#include "impurity/fit_descent.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(impurity::BathTerm, "NativeBathTerm", parameter, isHopping, row, col, weight);
FOCKSPACE_RECORD(impurity::FitProblem, "NativeFitProblem", terms, dim, levels, elements, frequencies, weights,
                 target, power, isFrobenius);
FOCKSPACE_RECORD(impurity::Descent, "NativeDescent", isQuasiNewton, tolerance, testsValue, testsStep,
                 maxIterations);
FOCKSPACE_RECORD(impurity::Minimum, "NativeMinimum", values, chi2, converged, iterations);

namespace {

using impurity::BathTerm;
using impurity::Complex;

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INTERNAL", "The arrays that describe a bath do not match.");
}

void requireInRange(const std::vector<BathTerm>& terms, std::size_t dim, std::size_t parameters) {
  for (const BathTerm& term : terms)
    requireConsistent(term.parameter < parameters && (!term.isHopping || term.row < dim));
}

// Fills `out` with Δ at each frequency.
void bathHybridization(std::vector<BathTerm> terms, std::size_t dim, std::span<double> values,
                       std::vector<Complex> frequencies, std::span<Complex> out) {
  requireConsistent(out.size() == frequencies.size() * dim * dim);
  requireInRange(terms, dim, values.size());
  impurity::BathModel model(std::move(terms), dim);
  model.setParameters(values);
  auto next = out.begin();
  for (const Complex z : frequencies) {
    if (!model.evaluate(z)) {
      throw Error("SINGULAR_MATRIX", "The hybridization has a pole at the frequency " +
                                         std::to_string(z.real()) +
                                         ". Give the frequency an imaginary part.");
    }
    next = std::ranges::copy(model.delta, next).out;
  }
  if (!std::ranges::all_of(out,
                           [](Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); })) {
    throw Error("NOT_FINITE", "The hybridization overflows. Rescale the bath.");
  }
}
FOCKSPACE_EXPORT(bathHybridization, terms, dim, values, frequencies, out);

Work<impurity::Minimum> bathFit(impurity::FitProblem problem, std::vector<double> start,
                                impurity::Descent descent) {
  const std::size_t count = problem.frequencies.size(), entries = problem.dim * problem.dim;
  requireInRange(problem.terms, problem.dim, start.size());
  requireConsistent(!start.empty() && problem.weights.size() == count &&
                    problem.target.size() == count * problem.elements.size() &&
                    (problem.levels.empty() || problem.levels.size() == entries) &&
                    std::ranges::all_of(problem.elements, [&](std::size_t e) { return e < entries; }));
  return [=](const Context& context) { return impurity::fitBath(problem, start, descent, context); };
}
FOCKSPACE_EXPORT(bathFit, problem, start, descent);

}  // namespace
}  // namespace fockspace::addon
