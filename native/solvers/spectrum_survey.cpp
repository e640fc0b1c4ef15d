#include "solvers/spectrum_survey.hpp"

#include "linalg/tridiagonal_eigen.hpp"
#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

// The length of the run. It sets how tight the bounds are, and so the speed of the search, but not its
// result.
constexpr std::size_t fewestSteps = 24, stepsPerLevel = 8, mostSteps = 600;

// A beta below this share of the norm means that the Krylov space holds all that the start has.
constexpr double exhaustedBelow = 1e-8;

// The least width, as a share of the norm, so that a multiple of the identity has one too.
constexpr double narrowestWidth = 1e-6;

// Room above the highest Ritz value, as a share of the width.
constexpr double headroom = 0.01;

// Ritz values within this share of the width count as one. Such copies come from rounding, and say nothing of
// the level's degeneracy.
constexpr double copiesWithin = 1e-7;

// The Ritz value that has `count` distinct ones below it.
double valueAbove(std::size_t count, const std::vector<double>& values, double width) {
  std::size_t distinctBelow = 0;
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (values[k] - values[k - 1] > copiesWithin * width) ++distinctBelow;
    if (distinctBelow == count) return values[k];
  }
  return INFINITY;
}

}  // namespace

std::optional<SpectrumSurvey> surveySpectrum(const LinearMap& hamiltonian, const Request& request,
                                             std::uint64_t seed, const VectorOps& ops,
                                             std::size_t& applications) {
  Lanczos lanczos(hamiltonian, ops);
  lanczos.restart([&](double* v) { ops.randomize(v, seed); });
  const Tridiagonal& matrix = lanczos.matrix();
  const std::size_t steps =
      std::min({fewestSteps + stepsPerLevel * request.count, mostSteps, ops.dimension()});
  do {
    lanczos.step();
    Progress progress{"survey", ++applications};
    progress.converged = 0;
    ops.context().report(progress);
    if (request.ceiling < INFINITY &&
        rulesOutEigenvalue(matrix.weightBelow(request.ceiling), ops.dimension())) {
      return std::nullopt;
    }
  } while (matrix.size() < steps && matrix.beta.back() > exhaustedBelow * matrix.extent().norm);

  auto [values, couplings] = matrix;
  tridiagonalEigenvalues(values, couplings, ops.context());
  ops.agreeOn(values);
  // Twice as many as are needed, since some are copies.
  values.resize(std::min(values.size(), 2 * (request.count + 1)));
  const RitzPair bottom = lanczos.lowestPair();
  const RitzPair top = lanczos.ritzPairs(matrix.size() - 1, 1)[0];
  const double magnitude = std::max(std::abs(bottom.value), std::abs(top.value));
  const double norm = magnitude > 0 ? magnitude : 1;
  const double width = std::max(top.value - bottom.value, narrowestWidth * norm);
  const double lastWanted = values[std::min(request.count, values.size()) - 1];
  return SpectrumSurvey{
      .lowest = bottom.value - bottom.residual,
      .highest = top.value + top.residual + headroom * width,
      .norm = norm,
      .highestWanted = valueAbove(request.count, values, width),
      .accuracy = request.accuracyAt(std::max(std::abs(bottom.value), std::abs(lastWanted)), width),
  };
}

}  // namespace fockspace
