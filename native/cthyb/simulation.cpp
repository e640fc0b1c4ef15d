#include "cthyb/simulation.hpp"

#include "cthyb/analysis.hpp"
#include "cthyb/grids.hpp"
#include "cthyb/local_averages.hpp"
#include "cthyb/warm_up.hpp"

namespace fockspace::cthyb {
namespace {

// √(Σ|V|²) of the most strongly coupled flavor: that sum is −Δ(0⁺) − Δ(β⁻).
double couplingOf(const PoleSum& delta) {
  double largest = 0;
  for (auto first = delta.weights.begin(); first != delta.weights.end(); first += delta.poles.size())
    largest = std::max(largest, std::accumulate(first, first + delta.poles.size(), 0.0));
  return std::sqrt(largest);
}

// Beyond a transition of the atom and a few particles in the bath, the spectra have only tails. The poles of
// Δ already reach three times as far as the bath does.
double spectralRange(const Problem& problem, const AtomicLevels& atom) {
  const auto& poles = problem.hybridization.poles;
  return atom.largestTransition + (poles.empty() ? 0 : poles.back()) + couplingOf(problem.hybridization) +
         matsubara(problem.beta, 2);
}

// The lines of one flavor in a metal, where they are most.
double linesPerFlavor(const Problem& problem) {
  return 0.3 * problem.beta * couplingOf(problem.hybridization);
}

// Three sets of determinants, and with matrices the vectors along the string and a table of pairs of
// operators.
double bytesOfWalker(const Problem& problem, const Components& components, const AtomicLevels& atom) {
  const double lines = 1.5 * linesPerFlavor(problem), events = 2 * lines * atom.flavors;
  double scalars = 6 * events * padded(atom.largestDim) + (atom.isDiagonal() ? 0 : events * events);
  for (const auto& block : components.blocks) scalars += 3 * squared(lines * double(block.size()));
  return scalars * (problem.isComplex ? 16 : 8);
}

void requireFeasible(const Problem& problem, double range) {
  const double coupling = problem.beta * couplingOf(problem.hybridization);
  if (coupling <= 6000 && problem.beta * range < 1e7) return;
  throw Error("LIMIT_EXCEEDED",
              "The temperature is too low for CT-HYB: β times the coupling to the bath is " +
                  std::to_string(std::llround(std::min(coupling, 1e18))) +
                  ", of at most 6000, and β times the range of the spectrum is " +
                  std::to_string(std::llround(std::min(problem.beta * range, 1e18))) +
                  ", of at most 10000000. Check that β and the energies have the same unit.");
}

Layout layoutOf(const Problem& problem, const Components& components, const AtomicLevels& atom,
                const WarmUp& warm, const TimeBins& timeBins) {
  Layout layout;
  layout.averages = layout.take(LocalAverages<double>::sizeFor(problem, components));
  layout.orbits = layout.take(*std::ranges::max_element(problem.orbits) + 1);
  layout.multiplets = layout.take(atom.multiplets.size());
  layout.orders = layout.take(std::size_t(1.5 * warm.meanOrder + 10 * std::sqrt(warm.orderVariance)) + 16);
  layout.functions = layout.take(2 * channels * components.count * timeBins.frequencies.size());
  return layout;
}

// Joins the two shortest neighbours.
void mergeShortest(std::vector<Bins>& bins) {
  std::size_t best = 0;
  for (std::size_t k = 1; k + 1 < bins.size(); ++k) {
    if (bins[k].cycles + bins[k + 1].cycles < bins[best].cycles + bins[best + 1].cycles) best = k;
  }
  bins[best].cycles += bins[best + 1].cycles;
  for (std::size_t k = 0; k < bins[best].sums.size(); ++k) bins[best].sums[k] += bins[best + 1].sums[k];
  bins.erase(bins.begin() + best + 1);
}

// Measures bin after bin. Cycles are those of each walker.
class Sampling {
 public:
  Sampling(Team& team, const Tuning& tuning, const Layout& layout, const Budget& budget)
      : team_(team), tuning_(tuning), layout_(layout), budget_(budget) {}

  static std::size_t binsFor(const Team& team) { return team.size() <= 64 ? 16 : 8; }

  // Is false if the budget ends first, or just then.
  bool runUntil(double goal, double error) {
    // No error can be told from less.
    constexpr double fewest = 4;
    while (done < goal) {
      const double left = done < fewest ? std::max(affordable(), fewest - done) : affordable();
      const double length = std::ceil(std::min(done + left, goal) / binsFor(team_));
      if (left < (std::isfinite(budget_.seconds) ? std::max(1.0, 0.2 * length) : 1)) return false;
      addBin(std::size_t(std::min({length, left, std::ceil(goal - done)})), error);
    }
    return affordable() >= 1;
  }

  std::vector<Bins> bins;
  double done = 0;

 private:
  double affordable() const {
    const double inTime = (budget_.seconds - team_.seconds()) / std::max(team_.secondsPerCycle(), 1e-9);
    return std::floor(std::min({std::ceil(budget_.cycles / team_.size()) - done, inTime, 1e15}));
  }

  void addBin(std::size_t cycles, double error) {
    const Progress progress{"sampling", std::size_t(done) * team_.size(), Progress::unknown, error};
    bins.push_back({cycles, team_.run(cycles, tuning_, progress, layout_.size,
                                      [](Walker& walker, double* sums) { walker.takeMeasurements(sums); })});
    done += double(cycles);
    if (bins.size() > binsFor(team_)) mergeShortest(bins);
  }

  Team& team_;
  const Tuning& tuning_;
  const Layout& layout_;
  const Budget& budget_;
};

// Without `cycles` or `seconds`, a wanted error must not make the run endless.
void requireReachable(const Budget& budget, double cycles, double error) {
  if (std::isfinite(budget.cycles) || std::isfinite(budget.seconds)) return;
  const double needed = cycles * squared(error / budget.error);
  if (!std::isfinite(error) || needed < 1e13 || cycles < 3e4) return;
  throw Error("NOT_CONVERGED", "The wanted error of Σ would take 10^" +
                                   std::to_string(int(std::log10(needed))) +
                                   " cycles. Ask for a larger error, or bound the run by cycles or seconds.");
}

}  // namespace

Result simulate(const Problem& problem, const Budget& budget, const Communicator* comm,
                const Context& context) {
  const auto start = std::chrono::steady_clock::now();
  const Components components(problem.pattern);
  const auto source = (problem.isComplex ? complexWalkers : realWalkers)(problem, components, context);
  const AtomicLevels& atom = source->atom();
  const double range = spectralRange(problem, atom);
  requireFeasible(problem, range);
  const TimeBins timeBins(problem.beta, range);

  Team team(*source, budget, start, comm, context);
  Layout layout = layoutOf(problem, components, atom, {}, timeBins);
  // The bins, a copy for their analysis, the histograms, and three functions with their errors.
  const double numbers = team.size() * ((2.0 * Sampling::binsFor(team) + 3) * layout.size +
                                        4.0 * components.count * timeBins.count()) +
                         24.0 * problem.frequencyCount * squared(components.flavors);
  const auto reservation = context.reserve(
      8 * numbers + team.size() * bytesOfWalker(problem, components, atom), "The sampling of the impurity");
  const WarmUp warm = warmUp(team, *source, couplingOf(problem.hybridization), budget);
  layout = layoutOf(problem, components, atom, warm, timeBins);
  team.startMeasuring(layout, timeBins);

  Sampling sampling(team, warm.tuning, layout, budget);
  Result result;
  double goal = budget.error > 0 ? std::max(256.0, 2.0 * warm.cycles) : INFINITY, error = Progress::unknown;
  for (bool goesOn = true; goesOn;) {
    goesOn = sampling.runUntil(goal, error);
    result = analyse(problem, components, layout, sampling.bins, timeBins.frequencies, range, context);
    error = result.diagnosis.largestError;
    const double cycles = sampling.done * team.size();
    // Without a sign, or with stuck walkers, the error would never fall.
    const bool isHopeless = cycles > 1e6 && (!std::isfinite(error) || result.diagnosis.isFrozen);
    if (error <= budget.error || isHopeless) break;
    requireReachable(budget, cycles, error);
    goal = sampling.done * std::clamp(1.1 * squared(error / budget.error), 1.2, 8.0);
  }

  result.multiplets = atom.multiplets;
  Diagnosis& diagnosis = result.diagnosis;
  diagnosis.isSegmentPicture = atom.isDiagonal();
  diagnosis.isWarm = warm.isComplete;
  diagnosis.cycles = sampling.done * team.size();
  diagnosis.warmUpCycles = double(warm.cycles) * team.size();
  diagnosis.walkers = team.size();
  diagnosis.movesPerCycle =
      warm.tuning.windows * (warm.tuning.pairMoves + warm.tuning.shifts + warm.tuning.doubleMoves);
  diagnosis.acceptance = warm.acceptance;
  return result;
}

}  // namespace fockspace::cthyb
