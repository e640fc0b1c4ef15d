#include "solvers/ground_state.hpp"

#include "runtime/random.hpp"
#include "solvers/float_search.hpp"
#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

// In a smaller basis, the further rounds and tests of a search in floats cost more than its steps save.
constexpr std::size_t smallestInFloats = 20000;
// Unless a step takes this many cycles, as with dense two-body terms.
constexpr double costlyStep = 1e6;

// A random vector has less than this share of its typical weight in a given state with a probability of 1e-4.
constexpr double leastProbeWeight = 1e-8;
// Rounding puts the known vector back into those of a probe, where it grows as fast as the weight falls.
constexpr double fallBetweenCleanings = 1e-8;

// The Lanczos vectors of a small basis are kept while they fit into this, which spares running the steps
// again.
constexpr double mostKeptBytes = 4e6;

class DoubleSearch {
 public:
  DoubleSearch(const LinearMap& hamiltonian, GroundStateGoal& goal, const VectorOps& ops)
      : hamiltonian_(hamiltonian),
        goal_(goal),
        ops_(ops),
        lanczos_(hamiltonian, ops),
        room_(ops.context().memory().reserveSpare(
            goal.request().wantsVectors && !ops.communicator() ? mostKeptBytes : 0, 0.25)) {}

  // Nothing if all levels lie above the ceiling.
  std::optional<Level> run(Buffer<double> start) && {
    // Rounding can let a second copy of the level into T, which spoils the vector. It then starts a new run.
    for (;;) {
      const auto fill = [&](double* v) {
        if (start.data()) {
          ops_.combine(1, start.data(), 0, v);
        } else {
          ops_.randomize(v, goal_.request().seed);
        }
      };
      lanczos_.restart(fill);
      const std::optional<RitzPair> lowest = converge(!start.data());
      if (!lowest) return std::nullopt;
      if (!goal_.request().wantsVectors) return Level{lowest->value, lowest->residual, {}};
      if (kept_.empty()) lanczos_.restart(fill);
      start = {};
      Level level = measureLevel(hamiltonian_, gather(*lowest), lanczos_.scratch(), ops_);
      if (level.residual <= goal_.acceptableResidual()) return level;
      start = std::move(level.vector);
    }
  }

 private:
  std::optional<RitzPair> converge(bool isFromRandomStart) {
    kept_.clear();
    for (const Tridiagonal& matrix = lanczos_.matrix();;) {
      lanczos_.step();
      keepLast();
      const bool isDue = goal_.countStep(matrix);
      if (isFromRandomStart && goal_.isAboveCeiling(matrix, 0)) return std::nullopt;
      if (!isDue) continue;
      RitzPair lowest = lanczos_.lowestPair();
      goal_.update(matrix, lowest, isFromRandomStart, 0);
      if (lowest.residual <= goal_.residual() && isParted(lowest)) return lowest;
    }
  }

  // A level so near that it ties within the tolerance would leave much of itself in the vector. The run goes
  // on until that share is small, or rounding is reached, but for no more than three further digits.
  bool isParted(const RitzPair& lowest) const {
    constexpr double share = 1e-3;
    if (lanczos_.matrix().size() < 2) return true;
    const double gap = lanczos_.gapAbove(lowest);
    return lowest.residual <=
           std::max({share * gap, share * goal_.residual(), GroundStateGoal::roundingFloor * goal_.norm()});
  }

  // All of a run, or none.
  void keepLast() {
    if (room_.bytes() == 0 || sizeof(double) * ops_.numbers() * lanczos_.matrix().size() > room_.bytes())
      return kept_.clear();
    kept_.push_back({{lanczos_.last(), lanczos_.last() + ops_.numbers()}, lanczos_.lastNorm()});
  }

  // With the same digits either way.
  Buffer<double> gather(const RitzPair& pair) {
    Buffer<double> vector = ops_.zeros();
    for (std::size_t j = 0; j < pair.vector.size(); ++j) {
      if (kept_.empty()) {
        lanczos_.step(pair.vector[j], vector.data());
      } else {
        ops_.combine(pair.vector[j] / kept_[j].norm, kept_[j].vector.data(), 1, vector.data());
      }
      ops_.context().report({"eigenvector", j + 1, pair.value, pair.residual});
    }
    ops_.normalize(vector.data());
    return vector;
  }

  struct Kept {
    std::vector<double> vector;
    double norm;
  };

  const LinearMap& hamiltonian_;
  GroundStateGoal& goal_;
  const VectorOps& ops_;
  Lanczos lanczos_;
  Reservation room_;
  std::vector<Kept> kept_;
};

double vectorBytes(const VectorOps& ops) { return sizeof(double) * double(ops.numbers()); }

bool floatsPay(const Kernel& hamiltonian, const VectorOps& ops) {
  return hamiltonian.takesFloats() &&
         (ops.dimension() >= smallestInFloats || hamiltonian.cycles() > costlyStep);
}

struct Outcome {
  std::optional<Level> level;
  bool suitsFloats;
};

Outcome search(const Kernel& hamiltonian, Buffer<double> start, GroundStateGoal& goal, const VectorOps& ops) {
  // A bare energy has been promised two vectors only. It takes the third if that is spare.
  const double missing = goal.request().wantsVectors ? 0 : (vectorsOfFloatSearch - 2) * vectorBytes(ops);
  std::optional<Reservation> third;
  if (floatsPay(hamiltonian, ops)) {
    third.emplace(ops.context().memory().reserveSpare(missing, 1));
    if (third->bytes() < missing) third.reset();
  }
  if (third) {
    FloatOutcome outcome = searchInFloats(hamiltonian, std::move(start), goal, ops);
    if (outcome.kind == FloatOutcome::Kind::aboveCeiling) return {std::nullopt, true};
    if (outcome.kind == FloatOutcome::Kind::converged) return {std::move(outcome.level), true};
    start = std::move(outcome.level.vector);
  }
  return {DoubleSearch(hamiltonian, goal, ops).run(std::move(start)), false};
}

// Whether a run orthogonal to `vector` shows that all other levels lie above `energy`.
template <typename Real>
bool hasNothingElseBelow(double energy, const double* vector, const Kernel& hamiltonian,
                         GroundStateGoal& goal, const VectorOps& ops) {
  Buffer<Real> first(ops.numbers()), second(ops.numbers());
  Recurrence<Real> lanczos(hamiltonian, ops, first.data(), second.data());
  lanczos.restart([&](Real* v) {
    ops.randomize(v, scramble(~goal.request().seed));
    ops.removeComponent(vector, v);
  });
  const bool isForOneLevel = goal.request().count == 1;
  double lastCleaned = 1;
  for (const Tridiagonal& matrix = lanczos.matrix();;) {
    lanczos.step();
    goal.countStep(matrix);
    ops.context().report({"probe", goal.steps()});
    const double weight = matrix.weightBelow(energy);
    if (weight == 1) return false;
    if (isForOneLevel ? weight * ops.dimension() < leastProbeWeight
                      : rulesOutEigenvalue(weight, ops.dimension()))
      return true;
    if (weight > fallBetweenCleanings * lastCleaned) continue;
    lastCleaned = weight;
    for (Real* v : lanczos.vectors()) ops.removeComponent(vector, v);
  }
}

// The level that a start leads to, and whether all others lie above both it and `floor`.
std::pair<Level, bool> searchFrom(Buffer<double> start, double floor, const Kernel& hamiltonian,
                                  GroundStateGoal& goal, const VectorOps& ops) {
  auto [level, suitsFloats] = search(hamiltonian, std::move(start), goal, ops);
  if (ops.dimension() == 1) return {std::move(*level), true};
  const double* vector = level->vector.data();
  const double energy = std::max(level->energy, floor);
  const bool isAlone = suitsFloats && goal.norm() > 0
                           ? hasNothingElseBelow<float>(energy + smallestGapInFloats * goal.norm(), vector,
                                                        hamiltonian, goal, ops)
                           : hasNothingElseBelow<double>(energy, vector, hamiltonian, goal, ops);
  return {std::move(*level), isAlone};
}

Request withVectors(Request request) {
  request.wantsVectors = true;
  return request;
}

}  // namespace

Solution groundStateByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                              Buffer<double> start) {
  std::size_t stepsFromStart = 0;
  if (start.data()) {
    const auto vector =
        ops.context().reserve(request.wantsVectors ? 0 : vectorBytes(ops), "Checking the start");
    const Request withVector = withVectors(request);
    GroundStateGoal goal(withVector, ops);
    auto [level, isLowest] = searchFrom(std::move(start), -INFINITY, hamiltonian, goal, ops);
    if (isLowest) return goal.solutionWith(std::move(level));
    stepsFromStart = goal.steps();
  }
  GroundStateGoal goal(request, ops);
  Solution solution = goal.solutionWith(search(hamiltonian, {}, goal, ops).level);
  solution.iterations += stepsFromStart;
  return solution;
}

std::optional<Solution> soleLevelBelowCeiling(const Kernel& hamiltonian, const Request& request,
                                              const VectorOps& ops, Buffer<double>& start) {
  if (request.ceiling == INFINITY || !floatsPay(hamiltonian, ops)) return std::nullopt;
  const Request withVector = withVectors(request);
  GroundStateGoal goal(withVector, ops);
  auto [level, isAlone] = searchFrom(std::move(start), request.ceiling, hamiltonian, goal, ops);
  if (isAlone) return goal.solutionWith(std::move(level));
  start = std::move(level.vector);
  return std::nullopt;
}

Level measureLevel(const LinearMap& hamiltonian, Buffer<double> vector, double* scratch,
                   const VectorOps& ops) {
  const double energy = hamiltonian.apply(vector.data(), scratch, {}, ops.context());
  const double residual = std::sqrt(ops.combine(-energy, vector.data(), 1, scratch));
  return {energy, residual, std::move(vector)};
}

}  // namespace fockspace
