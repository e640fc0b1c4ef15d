#include "solvers/davidson/davidson.hpp"

#include "runtime/random.hpp"
#include "solvers/davidson/davidson_space.hpp"
#include "solvers/davidson/inertia_probe.hpp"
#include "solvers/ground_state_goal.hpp"

namespace fockspace {
namespace {

// In a smaller basis Lanczos takes milliseconds, and with more levels its shared steps catch up.
constexpr std::size_t smallestBasis = 2000, mostLevels = 20;

// The mean diagonal element must lie within this range above the lowest, for the sake of floats.
constexpr double smallestScale = 1e-6, largestScale = 1e8;

// The diagonal dominates if the floor is below this share of that scale. It is 0.01 to 0.05 for molecules at
// rest, and above 0.3 for Landau levels and the SYK model.
constexpr double largestFloor = 0.15;

// In units of the floor: the residual of a rough vector, and how far above the highest one the probe looks.
// Levels that close would slow the refinement, so they are better followed too.
constexpr double roughResidual = 0.02, probeMargin = 0.03;
// A further root is dropped if it lies this many margins above the one before.
constexpr double clearGap = 1.5;

// The largest amplitude that a level beyond the margin may have in a vector.
constexpr double largestAdmixture = 1e-3;

// Molecules at rest take less than half as many.
constexpr std::size_t mostRoughSteps = 40, mostRefreshes = 8, stepsToHalve = 10;

class DavidsonSearch {
 public:
  DavidsonSearch(ShiftedHamiltonian& hamiltonian, const Request& request, double reservedBytes)
      : hamiltonian_(hamiltonian),
        request_(request),
        ops_(hamiltonian.ops()),
        space_(hamiltonian),
        reservedBytes_(reservedBytes),
        seed_(request.seed) {}

  // The diagonal, the space and the probe.
  static double bytesFor(std::size_t roots, const VectorOps& ops) {
    const double floats = 1 + floatsOfProbe(roots, ops.numbers() > ops.size());
    return ops.numbers() * (sizeof(double) * DavidsonSpace::vectorsPerRoot * roots + sizeof(float) * floats);
  }

  std::optional<Solution> run(std::span<const VectorOps::Vector> starts) {
    const double scale = hamiltonian_.meanDiagonal();
    if (!(scale > smallestScale && scale < largestScale) || !reserveFor(request_.count)) return std::nullopt;
    if (isAboveCeiling()) return solutionWith({});
    space_.add(guessesFrom(starts), request_.count);
    if (space_.energies().size() < request_.count || !findAllRoughly() || !refine()) return std::nullopt;
    std::vector<Level> levels;
    for (std::size_t root = 0; root < request_.count; ++root)
      levels.push_back({energyOf(root), space_.residuals()[root], space_.takeVector(root)});
    return solutionWith(std::move(levels));
  }

 private:
  bool reserveFor(std::size_t roots) {
    const double missing = bytesFor(roots, ops_) - reservedBytes_;
    if (missing <= 0) return true;
    reservations_.push_back(ops_.context().memory().reserveSpare(missing, 1));
    reservedBytes_ += reservations_.back().bytes();
    return reservations_.back().bytes() >= missing;
  }

  bool isAboveCeiling() {
    const double threshold = request_.ceiling - hamiltonian_.origin() + leastMargin();
    return threshold < -leastMargin() &&
           probeBelow(threshold, -threshold, {}, nextSeed(), hamiltonian_).kind ==
               ProbeOutcome::Kind::nothingElse;
  }

  std::vector<Buffer<float>> guessesFrom(std::span<const VectorOps::Vector> starts) {
    const std::vector<std::size_t> states = hamiltonian_.lowestStates(request_.count);
    if (starts.empty() && states.size() == 1) hamiltonian_.exploitSymmetryOf(states[0]);
    std::vector<Buffer<float>> guesses;
    for (const VectorOps::Vector& start : starts)
      ops_.narrow(1, start.data(), guesses.emplace_back(ops_.numbers()).data());
    for (const std::size_t state : states)
      guesses.emplace_back(ops_.numbers())[state * (hamiltonian_.isComplex() ? 2 : 1)] = 1;
    return guesses;
  }

  // Steps 1 and 2.
  bool findAllRoughly() {
    const std::size_t mostRoots = 2 * request_.count + 6;
    for (std::size_t round = 0; round < mostRoots; ++round) {
      if (!convergeRoughly()) return false;
      const double margin = probeMargin * space_.floor();
      const std::vector<double>& energies = space_.energies();
      std::size_t roots = request_.count;
      while (roots < energies.size() && energies[roots] < energies[roots - 1] + clearGap * margin) ++roots;
      space_.truncate(roots);

      std::vector<KnownLevel> known;
      for (std::size_t root = 0; root < roots; ++root) known.push_back({energies[root], space_.vector(root)});
      threshold_ = energies.back() + margin;
      ProbeOutcome outcome = probeBelow(threshold_, space_.floor(), known, nextSeed(), hamiltonian_);
      if (outcome.kind == ProbeOutcome::Kind::nothingElse) return true;
      if (outcome.kind == ProbeOutcome::Kind::undecided || roots == mostRoots || !reserveFor(roots + 1))
        return false;
      hamiltonian_.leaveSymmetry();
      std::vector<Buffer<float>> missing;
      missing.push_back(std::move(outcome.direction));
      space_.add(std::move(missing), roots + 1);
    }
    return false;
  }

  bool convergeRoughly() {
    for (std::size_t step = 0; step < mostRoughSteps; ++step) {
      if (space_.floor() > largestFloor * hamiltonian_.meanDiagonal()) return false;
      const double goal = roughResidual * space_.floor();
      if (worstResidual() <= goal) return true;
      improve(goal);
    }
    return false;
  }

  // Step 3. Between two refreshes, the residuals can fall to the noise of floats on the error at the first.
  bool refine() {
    const double margin = threshold_ - space_.energies().back();
    double error = 1;
    for (std::size_t refreshes = 0; refreshes < mostRefreshes; ++refreshes) {
      const double wanted = std::min(goal(), largestAdmixture * margin);
      const double reachable = std::max(wanted, 2 * hamiltonian_.floatNoise() * error);
      convergeWhileGaining(reachable);
      const bool mayBeDone = worstResidual() <= wanted;
      if (mayBeDone) hamiltonian_.leaveSymmetry();  // the result is measured without it
      space_.refresh();
      if (mayBeDone && worstResidual() <= 2 * wanted)
        return space_.energies().back() < threshold_ - margin / 2;
      error = worstResidual() / space_.floor();
    }
    return false;
  }

  // Ends early if the residuals stall, as they do at the noise of floats.
  void convergeWhileGaining(double goal) {
    for (double before = INFINITY; worstResidual() < before / 2;) {
      before = worstResidual();
      for (std::size_t step = 0; step < stepsToHalve && worstResidual() > goal; ++step) improve(goal);
    }
  }

  void improve(double goal) {
    space_.improve(goal);
    Progress progress{"davidson", hamiltonian_.applications(), energyOf(0), worstResidual()};
    ops_.context().report(progress);
  }

  double energyOf(std::size_t root) const { return hamiltonian_.origin() + space_.energies()[root]; }
  double worstResidual() const { return std::ranges::max(space_.residuals()); }
  double leastMargin() const { return 30 * hamiltonian_.floatNoise(); }
  double norm() const {
    return std::max(std::abs(hamiltonian_.origin()),
                    std::abs(hamiltonian_.origin() + hamiltonian_.highestDiagonal())) +
           (space_.energies().empty() ? 0 : std::abs(space_.energies()[0]));
  }

  double accuracy() const {
    if (space_.energies().empty()) return 0;
    const double largest = std::max(std::abs(energyOf(0)), std::abs(energyOf(request_.count - 1)));
    return request_.accuracyAt(largest, hamiltonian_.highestDiagonal() - space_.energies()[0]);
  }

  // The residuals that Lanczos gives its vectors.
  double goal() const {
    if (request_.count == 1) return std::max(accuracy(), GroundStateGoal::roundingFloor * norm());
    return std::max(accuracy() / 4, roundingOfLevels * norm());
  }

  Solution solutionWith(std::vector<Level> levels) const {
    return {std::move(levels), hamiltonian_.applications(), accuracy(), roundingOfLevels * norm()};
  }

  std::uint64_t nextSeed() { return seed_ = scramble(~seed_); }

  ShiftedHamiltonian& hamiltonian_;
  const Request& request_;
  const VectorOps& ops_;
  std::vector<Reservation> reservations_;
  DavidsonSpace space_;
  double reservedBytes_, threshold_ = 0;
  std::uint64_t seed_;
};

}  // namespace

DavidsonOutcome tryDavidson(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                            std::span<const VectorOps::Vector> starts, double reservedBytes) {
  const auto* kernel = dynamic_cast<const TwoBodyKernel*>(&hamiltonian);
  if (!kernel || ops.dimension() < smallestBasis || request.count > mostLevels) return {};
  ShiftedHamiltonian shifted(*kernel, request, ops);
  std::optional<Solution> solution = DavidsonSearch(shifted, request, reservedBytes).run(starts);
  return {std::move(solution), shifted.applications()};
}

}  // namespace fockspace
