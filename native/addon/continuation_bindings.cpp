// From Matsubara frequencies to the real axis, and from scattered samples to coefficients.
#include "addon/binding.hpp"
#include "continuation/maximum_entropy.hpp"
#include "continuation/pade.hpp"
#include "linalg/blas_scope.hpp"
#include "linalg/lapack.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(continuation::MatsubaraData, "NativeMatsubaraData", dim, frequencies, values, errors,
                 constant, weight);
FOCKSPACE_RECORD(continuation::EntropyProblem, "NativeEntropyProblem", data, nodes, model, alpha, blur,
                 points);
FOCKSPACE_RECORD(continuation::EntropyResult, "NativeEntropyResult", values, alpha, chiSquared, equations);

namespace {

using continuation::Complex;

void requireConsistent(bool isConsistent) {
  if (!isConsistent) throw Error("INTERNAL", "The arrays of an analytic continuation do not match.");
}

Work<continuation::EntropyResult> maximumEntropy(continuation::EntropyProblem problem) {
  const auto& [dim, frequencies, values, errors, constant, weight] = problem.data;
  requireConsistent(!values.empty() && values.size() == frequencies.size() * dim * dim &&
                    errors.size() == values.size() && problem.nodes.size() == problem.model.size() + 2 &&
                    !problem.model.empty() && (!constant || constant->size() == dim * dim) &&
                    (!weight || weight->size() == dim * dim));
  return [problem = std::move(problem)](const Context& context) {
    return continuation::maximumEntropy(problem, context);
  };
}
FOCKSPACE_EXPORT(maximumEntropy, problem);

// One element: from its values at iω to those at `points`.
void padeApproximant(std::span<double> frequencies, std::span<Complex> values, std::span<double> errors,
                     std::span<Complex> points, std::span<Complex> out) {
  requireConsistent(!values.empty() && frequencies.size() == values.size() &&
                    errors.size() == values.size() && points.size() == out.size());
  const continuation::ContinuedFraction fraction(frequencies, values, errors);
  std::ranges::transform(points, out.begin(), [&](Complex z) { return fraction.at(z); });
}
FOCKSPACE_EXPORT(padeApproximant, frequencies, values, errors, points, out);

// min |A X − B| by QR, for real matrices that are stored by columns. X is left in the first rows of B.
// Returns false if the columns of A depend on each other.
bool solveLeastSquares(const Context& context, std::size_t rows, std::span<double> a, std::span<double> b) {
  requireConsistent(rows > 0 && a.size() % rows == 0 && b.size() % rows == 0 && a.size() / rows <= rows);
  const int m = lapack::checkedInt(rows, "The fit"), count = lapack::checkedInt(b.size() / rows, "The fit");
  std::vector<double> work(lapack::blockedWorkLength(rows + count));
  int info = 0;
  const BlasScope scope(context);
  lapack::dgels_("N", m, int(a.size() / rows), count, a.data(), m, b.data(), m, work.data(),
                 lapack::checkedInt(work.size(), "The fit"), info, 1);
  return info == 0;
}
FOCKSPACE_EXPORT(solveLeastSquares, rows, a, b);

}  // namespace
}  // namespace fockspace::addon
