#include "arpack/collect.hpp"

#include "arpack/search.hpp"

namespace fockspace::arpack {
namespace {

using Ending = Findings::Ending;

// The largest space that is diagonalized whole where ARPACK is not to be relied on.
constexpr std::size_t largestDenseFallback = 2000;
// Up to here that takes well under a second.
constexpr std::size_t largestQuickDense = 400;

// Relative to the largest θ, the least that still counts as dominant.
constexpr double dominance = 1e-5;
// Of one search that stalls.
constexpr int mostTries = 4;
// The numbers of eigenvalues asked for in a look into blind spots, which double.
constexpr std::size_t narrowestLook = 4, widestLook = 8;
// Two θ that are closer than this, relative to themselves or to OP, rank alike.
constexpr double rankingNoise = 1e-14;

// A θ is computed to within the rounding of the largest one. So those that dwarf the others, because σ is
// nearly an eigenvalue, are locked first.
std::size_t countDominant(const std::vector<Complex>& thetas) {
  double largest = 0;
  for (const Complex theta : thetas) largest = std::max(largest, std::abs(theta));
  return std::ranges::count_if(thetas, [&](Complex theta) { return std::abs(theta) >= dominance * largest; });
}

Findings runOnce(const Search& search) {
  const std::size_t size = search.op.space.dimension();
  ++search.op.statistics.searches;
  if (!search.settings.canIterateIn(size - search.locked.size())) return searchDensely(search);
  if (search.ranking.favoursRealAxis() && size <= largestDenseFallback) return searchDensely(search);
  search.op.statistics.mayHaveSkipped |= search.ranking.favoursRealAxis();
  Findings findings = searchByArnoldi(search);
  if (findings.ending == Ending::inside) {
    if (canDiagonalizeWhole(search.op)) return searchDensely(search);
    search.op.statistics.mayHaveSkipped = true;
    Search regardless = search;
    regardless.avoidsInside = false;
    return runOnce(regardless);
  }
  if (findings.ending == Ending::cycling) {
    Search single = search;
    single.count = 1;
    return runOnce(single);
  }
  if (findings.ending != Ending::exhausted) return findings;
  if (size <= largestDenseFallback) return searchDensely(search);
  throw Error("NOT_CONVERGED",
              "ARPACK found fewer than ncv independent directions: the rank of the mass matrix is too low. "
              "Lower ncv and count.");
}

Findings runUntilFruitful(Search search) {
  for (int tries = 1;; ++tries) {
    search.isLastTry |= tries == mostTries;
    Findings findings = runOnce(search);
    const bool isFruitless =
        findings.ending == Ending::stalled && (findings.vectors.empty() || search.count == 1);
    if (!isFruitless || search.isLastTry) return findings;
    search.start = nullptr;
  }
}

Findings run(Search search) {
  Findings findings = runUntilFruitful(search);
  if (!search.op.problem.isShifted() || search.ranking.rule != Rule::largestMagnitude) return findings;
  for (std::size_t dominant; (dominant = countDominant(findings.thetas)) < findings.thetas.size();) {
    if (dominant >= search.count) break;
    search.count = dominant;
    findings.vectors.clear();
    findings = runUntilFruitful(search);
    if (findings.ending == Ending::exact) findings.ending = Ending::converged;
  }
  return findings;
}

// A search for one further eigenvalue may converge to an isolated one while a more wanted one still hides in
// a cluster. A search for several goes on longer. Returns `narrow` unless that finds something better.
Findings lookIntoBlindSpots(Search search, Findings narrow) {
  const Complex last = search.locked.thetas().back();
  const auto improves = [&](const Findings& findings) {
    const auto isBetter = [&](Complex theta) { return search.ranking.clearlyPrecedes(theta, last); };
    return search.op.space.holdsOnAnyRank(std::ranges::any_of(findings.thetas, isBetter));
  };
  if (narrow.ending != Ending::converged || improves(narrow)) return narrow;
  const bool isSmall = search.op.space.dimension() <= largestQuickDense && canDiagonalizeWhole(search.op);
  const std::size_t widest = isSmall ? 0 : std::min(widestLook, search.settings.krylovSize() / 2 - 1);
  for (search.count = narrowestLook; search.count <= widest; search.count *= 2) {
    ++search.op.statistics.searches;
    Findings wide = searchByArnoldi(search);
    if (improves(wide)) {
      // Another round follows, as it need not be the best.
      wide.ending = Ending::stalled;
      return wide;
    }
    if (wide.ending == Ending::converged && !wide.hasBlindSpots) return narrow;
    if (wide.ending == Ending::iterationLimit) break;
  }
  search.count = search.settings.count;
  if (canDiagonalizeWhole(search.op)) return searchDensely(search);
  search.op.statistics.mayHaveSkipped = true;
  return narrow;
}

// The gain of OP on a random vector. In a shifted mode each search measures its own, without the locked θ.
double scaleOf(const Transformation& op) {
  if (op.problem.isShifted()) return 0;
  const Vector x = op.space.random(0);
  Vector y = op.space.zero();
  op.apply(x.data(), y.data());
  return op.norm(y.data()) / op.norm(x.data());
}

}  // namespace

bool canDiagonalizeWhole(const Transformation& op) {
  const Space& space = op.space;
  const VectorOps ranks(space.share, false, space.context);
  return space.dimension() <= largestDenseFallback &&
         ranks.least(space.context.memory().spare(INFINITY)) >= 2 * denseSearchBytes(op.problem);
}

bool collect(const Transformation& op, LockedBasis& locked, const Settings& settings, Rule rule,
             std::size_t count) {
  if (count == 0) return true;
  const double scale = scaleOf(op);
  const Ranking ranking{rule, op.problem.isComplex, std::max(settings.tolerance, rankingNoise),
                        rankingNoise * scale};
  // Lanczos from a random start skips nothing but copies at the ends of the spectrum.
  const bool maySkip = settings.start || rule == Rule::smallestMagnitude || !op.problem.isHermitian;

  std::vector<Complex> before;
  // At most `count` searches fill the basis and as many improve it, unless they stall.
  const std::size_t mostRounds = 3 * count + 8;
  for (std::size_t round = 0; round < mostRounds; ++round) {
    const bool wasFull = before.size() >= count;
    Search search{op,
                  locked,
                  settings,
                  ranking,
                  wasFull ? 1 : count - before.size(),
                  scale,
                  round == 0 ? settings.start : nullptr,
                  {}};
    if (!settings.canIterateIn(op.space.dimension() - locked.size())) search.count = count;
    search.isLastTry = round > count + 2;
    search.avoidsInside =
        round == 0 && settings.seeksSkipped && rule == Rule::smallestMagnitude && !op.isSelfAdjoint();
    for (const Complex theta : before) {
      const bool matters = maySkip || ranking.clearlyPrecedes(theta, before.back());
      if (wasFull && matters) search.suspects.push_back(theta);
    }

    Findings findings = run(search);
    if (findings.hasBlindSpots) findings = lookIntoBlindSpots(search, std::move(findings));
    const bool foundAllAskedFor = findings.vectors.size() >= search.count;
    locked.merge(std::move(findings.vectors), count, ranking);
    const std::vector<Complex> after = locked.thetas();
    Progress progress{"arpack", op.statistics.iterations};
    progress.converged = std::min(locked.size(), settings.count);
    if (!op.problem.isShifted() && rule == Rule::smallestReal && !after.empty())
      progress.energy = after[0].real();
    op.space.context.report(progress);

    if (findings.ending == Ending::iterationLimit) return false;
    if (findings.ending == Ending::exact && after.size() < count && !foundAllAskedFor) {
      throw Error("INVALID_ARGUMENT",
                  "The problem has only " + std::to_string(locked.size()) +
                      " finite eigenvalues, as the mass matrix is singular. Lower count.");
    }
    if (after.size() >= count && findings.ending != Ending::stalled) {
      if (!settings.seeksSkipped || ranking.favoursRealAxis() || locked.size() == op.space.dimension())
        return true;
      if (findings.ending == Ending::exact && search.count == count) return true;
      // Nothing that is left precedes the best of what this search added.
      std::size_t added = 0;
      while (added < std::min(before.size(), after.size()) &&
             !ranking.clearlyPrecedes(after[added], before[added]))
        ++added;
      // Arnoldi's method need not add the best first, so it must come back empty-handed.
      const bool isSettled = added == after.size() ||
                             (op.isSelfAdjoint() && !ranking.clearlyPrecedes(after[added], after.back()));
      if (isSettled && !(maySkip && round == 0)) return true;
    }
    before = after;
  }
  throw Error("NOT_CONVERGED",
              "ARPACK's searches do not settle on a set of eigenvalues. Raise ncv or tolerance.");
}

}  // namespace fockspace::arpack
