#include "arpack/sensitivity.hpp"

#include "arpack/collect.hpp"
#include "arpack/probes.hpp"
#include "runtime/random.hpp"

namespace fockspace::arpack {
namespace {

// In units of |A|. The search resolves the rounding of A, so this must stand out from that.
constexpr double perturbation = 30 * roundoff;

// A + u w†, with u and w in the space of the problem. It moves an eigenvalue by <y|u> <w|x> / <y|M|x>.
Problem perturbed(const Problem& problem, const Space& space, const Vector& u, const Vector& w) {
  Problem result = problem;
  result.a = [&](const double* x, double* y) {
    problem.a(x, y);
    space.add(space.dot(w.data(), x), u.data(), y);
  };
  if (!problem.isShifted()) return result;

  // Sherman and Morrison: the inverse K becomes K - K u w† K / (1 + w† K u).
  const Space solved = problem.takesPart() ? space.complexified() : space;
  const auto lifted = [&](const Vector& x) {
    return problem.takesPart() ? space.joined(x.data(), nullptr) : space.copy(x.data());
  };
  const auto column = std::make_shared<Vector>(solved.image(problem.inverse, lifted(u).data()));
  const auto row = std::make_shared<Vector>(lifted(w));
  const Complex denominator = 1.0 + solved.dot(row->data(), column->data());
  result.inverse = [&problem, solved, column, row, denominator](const double* x, double* y) {
    problem.inverse(x, y);
    solved.add(-solved.dot(row->data(), y) / denominator, column->data(), y);
  };
  return result;
}

// Relative to the scale of the problem. A value further off than this may be another eigenvalue altogether.
constexpr double farOff = 1e-3;
// A drift below this is never reported.
constexpr double harmlessDrift = 1e-9;
// The tolerance of the second search is this many times finer.
constexpr double refinement = 100;

// As many as converge.
std::vector<Complex> valuesOf(const Transformation& op, const Settings& settings) {
  LockedBasis found(op);
  try {
    collect(op, found, settings, settings.rule, settings.count);
  } catch (const Error& error) {
    if (std::string_view(error.code) != "NOT_CONVERGED") throw;
  }
  return found.values();
}

// The distance to the nearest of the others, or 0 if it is within the tolerance.
double driftOf(Complex value, const std::vector<Complex>& others, double scale, const Transformation& op,
               const Settings& settings) {
  const double allowed = std::max(harmlessDrift, 10 * settings.tolerance) * scale;
  const Ranking ranking{settings.rule, op.problem.isComplex};
  const Complex theta = op.thetaOf(value);
  const double margin = std::abs(op.thetaOf(value + allowed) - theta);
  double drift = INFINITY;
  for (const Complex other : others) {
    const double distance = std::abs(other - value);
    // An eigenvalue that is wanted just as much, as -λ is by magnitude, may have taken the place.
    const bool isTied = std::abs(ranking.rank(op.thetaOf(other)) - ranking.rank(theta)) <= margin;
    if (distance <= allowed || (isTied && distance > farOff * scale)) return 0;
    drift = std::min(drift, distance);
  }
  return drift;
}

}  // namespace

std::vector<double> excessiveDrifts(const Transformation& op, const LockedBasis& locked,
                                    const Settings& settings) {
  const Space& space = op.space;
  const double gain = typicalGain(op.problem.a, space), massGain = typicalGain(op.problem.mass, space);
  // For x and y of unit norm, <y|u> is then about as large as an element of u, and <w|x> about 1.
  Vector u = space.random(scramble(settings.seed) - 1), w = space.zero();
  space.scale(perturbation * gain * std::sqrt(space.dimension()), u.data());
  for (const Vector& q : locked.vectors()) space.add(1 / space.norm(q.data()), q.data(), w.data());
  const Problem problem = perturbed(op.problem, space, u, w);
  const Transformation changed(problem, space.context, op.statistics);

  std::vector<double> drifts;
  // False if the search may have strayed to other eigenvalues, or has found none.
  const auto measure = [&](const Transformation& trial, const Settings& how) {
    const std::vector<Complex> others = valuesOf(trial, how);
    bool isFarOff = false;
    drifts.clear();
    for (const Complex value : locked.values()) {
      const double scale = gain / massGain + std::abs(value) + std::abs(op.problem.sigma);
      drifts.push_back(driftOf(value, others, scale, op, settings));
      isFarOff |= drifts.back() > farOff * scale;
    }
    return !space.holdsOnAnyRank(isFarOff);
  };

  Settings warm = settings;
  warm.start = w.data();
  warm.tolerance /= refinement;
  warm.maxIterations = 20 + 2 * op.statistics.iterations;
  warm.seeksSkipped = false;
  if (measure(changed, warm) || !settings.canIterateIn(space.dimension())) return drifts;

  // The change splits a degenerate level into a cluster on which ARPACK can stall. A solve of A itself from
  // other random vectors also rounds differently.
  Settings cold = settings;
  cold.start = nullptr;
  cold.seed = scramble(settings.seed) + 1;
  cold.tolerance = warm.tolerance;
  cold.maxIterations = 2 * warm.maxIterations;
  if (measure(op, cold) || !canDiagonalizeWhole(op)) return drifts;

  Settings whole = warm;
  whole.ncv = space.dimension();
  measure(changed, whole);
  return drifts;
}

}  // namespace fockspace::arpack
