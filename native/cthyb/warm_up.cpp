#include "cthyb/warm_up.hpp"

#include <cstring>

namespace fockspace::cthyb {
namespace {

constexpr std::size_t firstStage = 4, shortestLastStage = 32;
constexpr std::size_t tallyWidth = sizeof(Tally) / sizeof(double);

// The shares of the time that go to strings with a worm, and to open ones. The fewer lines a flavor has, the
// more of its G must come from the worm.
double wantedWormShare(double linesPerFlavor) { return 0.15 + 0.45 / (1 + linesPerFlavor); }
constexpr double wantedOpenShare = 0.2;
// Larger weights would amplify strings that hardly exist.
constexpr double largestOpenWeight = 10;

// One monitor in one stage.
struct Spread {
  double mean, variance;
  double walkerVariance;  // of the walkers' means
};

struct Stage {
  Tally total{};
  std::array<Spread, Tally::monitors> monitors{};
  double acceptance() const { return total.acceptedPairs / total.proposedPairs; }
};

Stage runStage(Team& team, std::size_t cycles, const WarmUp& sofar) {
  const auto rows = team.run(cycles, sofar.tuning, {"warm-up", sofar.cycles * team.size()}, tallyWidth,
                             [](Walker& walker, double* row) {
                               const Tally tally = walker.takeTally();
                               std::memcpy(row, &tally, sizeof tally);
                             });
  std::vector<double> sums(tallyWidth);
  for (std::size_t k = 0; k < rows.size(); ++k) sums[k % tallyWidth] += rows[k];
  Stage stage;
  std::memcpy(&stage.total, sums.data(), sizeof(Tally));
  for (int k = 0; k < Tally::monitors; ++k) {
    Spread& spread = stage.monitors[k];
    spread.mean = stage.total.sums[k] / stage.total.cycles;
    spread.variance = stage.total.squares[k] / stage.total.cycles - squared(spread.mean);
    for (int walker = 0; walker < team.size(); ++walker) {
      Tally own;
      std::memcpy(&own, &rows[walker * tallyWidth], sizeof own);
      spread.walkerVariance += squared(own.sums[k] / own.cycles - spread.mean) / (team.size() - 1);
    }
  }
  return stage;
}

// Nothing drifts, and the stage is some ten autocorrelation times long: var(mean) / var = 2τ / length.
bool isSettled(const Stage& last, const Stage& before, int walkers) {
  constexpr double negligibleVariance = 1e-6;
  for (int k = 0; k < Tally::monitors; ++k) {
    const Spread &now = last.monitors[k], &then = before.monitors[k];
    const double noise = (now.walkerVariance + then.walkerVariance) / walkers;
    if (squared(now.mean - then.mean) > 9 * noise + 0.04 * now.variance + negligibleVariance) return false;
    if (now.walkerVariance > 0.2 * now.variance + negligibleVariance) return false;
  }
  return true;
}

// The factor on a weight that turns one share into another.
double correction(double share, double wanted) {
  return std::clamp(wanted * (1 - share) / ((1 - wanted) * std::max(share, 1e-12)), 0.1, 10.0);
}

// A cycle renews about half of the operators. The figures are the best on the cases of the benchmark.
void fitSweep(Tuning& tuning, double order, double acceptance, const WalkerSource& source) {
  const bool isDiagonal = source.atom().isDiagonal();
  const double eventsPerWindow = isDiagonal ? 12 : 5;
  const double renewals = (isDiagonal ? 1.5 : 1) * (order + source.atom().flavors / 2.0);
  tuning.windows = std::max(1, int(2 * order / eventsPerWindow + 0.5));
  tuning.pairMoves = int(std::ceil(renewals / std::max(acceptance, 0.04) / tuning.windows));
  tuning.shifts = int(std::ceil(0.35 * renewals / tuning.windows));
  tuning.doubleMoves = isDiagonal ? 0 : tuning.pairMoves * (source.hasDiagonalBath() ? 0.04 : 0.25);
  tuning.wormChance = 0.05 + 0.45 / (1 + order);
}

// Every flavor gets the same share, however large the cofactors of its block are. Equivalent blocks, which
// have the same diagonal components, are judged together.
void retuneWorms(Tuning& tuning, const Tally& total, const Components& components, double wanted) {
  const auto classOf = [&](std::size_t block) {
    int lowest = components.count;
    for (const int a : components.blocks[block])
      lowest = std::min(lowest, components.at(a, a).real.component);
    return lowest;
  };
  const double linked =
      1 - std::accumulate(total.wormShares.begin(), total.wormShares.end(), 0.0) / total.cycles;
  for (std::size_t block = 0; block < components.blocks.size(); ++block) {
    double share = 1e-12, fairShare = 0;
    for (std::size_t other = 0; other < components.blocks.size(); ++other) {
      if (classOf(other) != classOf(block)) continue;
      share += total.wormShares[other] / total.cycles;
      fairShare += wanted * double(components.blocks[other].size()) / components.flavors;
    }
    tuning.wormWeights[block] *= std::clamp(fairShare / (1 - wanted) * linked / share, 0.1, 10.0);
  }
}

void retune(Tuning& tuning, const Stage& stage, const WalkerSource& source) {
  const Tally& total = stage.total;
  const double order = stage.monitors[0].mean;
  retuneWorms(tuning, total, source.components(), wantedWormShare(order / source.atom().flavors));
  if (total.openShare > 0) tuning.openWeight *= correction(total.openShare / total.cycles, wantedOpenShare);
  tuning.openWeight = std::min(tuning.openWeight, largestOpenWeight);
  // Somewhat above the median length of the pairs that are accepted, since long ones decorrelate more.
  constexpr double wantedRank = 0.42;
  const double rank = (total.lengthRanks + 1) / (total.acceptedPairs + 2);
  tuning.pairLength =
      std::clamp(tuning.pairLength * squared(correction(wantedRank, rank)), 100.0, ticksPerBeta / 4);
  fitSweep(tuning, order, stage.acceptance(), source);
}

Tuning firstGuess(const WalkerSource& source, double coupling) {
  const AtomicLevels& atom = source.atom();
  const double energy = 4 / atom.beta + coupling + atom.largestTransition / atom.flavors;
  Tuning tuning{};
  tuning.wormWeights.fill(0.1 * energy / (atom.beta * atom.flavors));
  tuning.openWeight = 0.1;
  tuning.pairLength = std::max(100.0, ticksPerBeta / (atom.beta * energy));
  fitSweep(tuning, 0.2 * atom.flavors * atom.beta * coupling, 0.2, source);
  return tuning;
}

}  // namespace

WarmUp warmUp(Team& team, const WalkerSource& source, double coupling, const Budget& budget) {
  // It may take as long as the cycles that follow, or 40% of the time.
  const bool isBounded = std::isfinite(budget.cycles) || std::isfinite(budget.seconds);
  const double mostCycles = isBounded ? std::max(1024.0, budget.cycles / team.size()) : 8192;
  WarmUp result{firstGuess(source, coupling), false, 0, 0, 0, 0};
  Stage before;
  for (std::size_t cycles = firstStage;; cycles *= 2) {
    const Stage stage = runStage(team, cycles, result);
    result.cycles += cycles;
    result.meanOrder = stage.monitors[0].mean;
    result.orderVariance = std::max(0.0, stage.monitors[0].variance);
    result.acceptance = stage.acceptance();
    result.isComplete = cycles >= shortestLastStage && isSettled(stage, before, team.size());
    retune(result.tuning, stage, source);
    if (result.isComplete || result.cycles + 2 * cycles > mostCycles ||
        team.seconds() + 2 * cycles * team.secondsPerCycle() > 0.4 * budget.seconds) {
      return result;
    }
    before = stage;
  }
}

}  // namespace fockspace::cthyb
