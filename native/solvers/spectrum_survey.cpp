#include "solvers/spectrum_survey.hpp"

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
double valueAbove(std::size_t count, const std::vector<RitzPair>& pairs, double width) {
  std::size_t distinctBelow = 0;
  for (std::size_t k = 1; k < pairs.size(); ++k) {
    if (pairs[k].value - pairs[k - 1].value > copiesWithin * width) ++distinctBelow;
    if (distinctBelow == count) return pairs[k].value;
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

  // Twice as many as are needed, since some are copies.
  const std::vector<RitzPair> low = lanczos.ritzPairs(0, 2 * (request.count + 1));
  const RitzPair& bottom = low.front();
  const RitzPair top = lanczos.ritzPairs(matrix.size() - 1, 1)[0];
  const double magnitude = std::max(std::abs(bottom.value), std::abs(top.value));
  const double norm = magnitude > 0 ? magnitude : 1;
  const double width = std::max(top.value - bottom.value, narrowestWidth * norm);
  const double lastWanted = low[std::min(request.count, low.size()) - 1].value;
  return SpectrumSurvey{
      .lowest = bottom.value - bottom.residual,
      .highest = top.value + top.residual + headroom * width,
      .norm = norm,
      .highestWanted = valueAbove(request.count, low, width),
      .accuracy = request.accuracyAt(std::max(std::abs(bottom.value), std::abs(lastWanted)), width),
  };
}

}  // namespace fockspace
