#include "solvers/float_search.hpp"

#include "solvers/ground_state.hpp"
#include "solvers/kept_vectors.hpp"
#include "solvers/lanczos.hpp"

namespace fockspace {
namespace {

using Kind = FloatOutcome::Kind;

// What a run in floats adds to the residual of a unit vector, in units of ‖H‖.
constexpr double floatNoise = 2e-7;
// The error of a vector from which one round leads to the rounding of doubles, in the energy.
constexpr double errorOfFirstRun = 2e-4;
// A round must lower the residual by this much to be worth another.
constexpr double leastGain = 30;
// Rounding puts x back into the vectors of a round, where it grows as fast as the residual falls.
constexpr double gainBetweenCleanings = 1e4;

class FloatSearch {
 public:
  FloatSearch(const Kernel& hamiltonian, GroundStateGoal& goal, const VectorOps& ops)
      : hamiltonian_(hamiltonian),
        goal_(goal),
        ops_(ops),
        work_(ops.zeros()),
        sum_(ops.numbers()),
        lanczos_(hamiltonian, ops, reinterpret_cast<float*>(work_.data()),
                 reinterpret_cast<float*>(work_.data()) + ops.numbers()),
        kept_(ops) {}

  FloatOutcome run(Buffer<double> start) && {
    try {
      return converge(std::move(start));
    } catch (const OutOfRange&) {
      return {Kind::needsDoubles, std::move(level_)};
    }
  }

 private:
  struct OutOfRange {};

  struct Round {
    RitzPair last, toGather;
    bool isLowest = false, isStiff = false;
  };

  FloatOutcome converge(Buffer<double> start) {
    if (start.data()) {
      level_.vector = std::move(start);
    } else if (!runFromRandomStart()) {
      return {Kind::aboveCeiling, {}};
    }
    bool isLowest = false;  // whether a round has shown that no lower level hides in the vector
    for (double before = INFINITY;; before = level_.residual) {
      level_ = measureLevel(hamiltonian_, std::move(level_.vector), work_.data(), ops_);
      const double enough = isLowest ? goal_.acceptableResidual() : goal_.residual();
      if (level_.residual <= enough) return {Kind::converged, std::move(level_)};
      if (!(level_.residual * leastGain < before)) return {Kind::needsDoubles, std::move(level_)};
      const Round round = correct();
      if (round.isStiff) return {Kind::needsDoubles, std::move(level_)};
      isLowest = isLowest || round.isLowest;
      if (round.isLowest && !goal_.request().wantsVectors)
        return {Kind::converged, {round.last.value, round.last.residual, {}}};
      addCorrection(round.toGather);
    }
  }

  // The squares of the matrix elements must lie well within the range of floats.
  void step() {
    try {
      lanczos_.step();
    } catch (const Error& error) {
      if (std::string_view(error.code) != "NOT_FINITE") throw;
      throw OutOfRange();
    }
    const Tridiagonal& matrix = lanczos_.matrix();
    const double scale = std::hypot(matrix.alpha.back(), matrix.beta.back());
    if (matrix.size() <= 2 && !(scale > 1e-10 && scale < 1e10)) throw OutOfRange();
  }

  // Leaves x in level_. False if all levels lie above the ceiling.
  bool runFromRandomStart() {
    const auto begin = [&] { lanczos_.restart([&](float* v) { ops_.randomize(v, goal_.request().seed); }); };
    begin();
    kept_.clear();
    for (const Tridiagonal& matrix = lanczos_.matrix();;) {
      step();
      const bool isDue = goal_.countStep(matrix);
      if (goal_.isAboveCeiling(matrix, smallestGapInFloats * goal_.norm())) return false;
      // A sector that is merely searched is mostly left without a vector.
      if (goal_.request().ceiling == INFINITY) kept_.offer(lanczos_.last(), lanczos_.lastNorm());
      if (!isDue) continue;
      const std::vector<RitzPair> pairs = lanczos_.ritzPairs(0, 2);
      goal_.update(matrix, pairs[0], true, floatNoise);
      const double gap = pairs.back().value - pairs[0].value;
      if (pairs[0].residual >
          std::max({errorOfFirstRun * gap, 3 * floatNoise * goal_.norm(), goal_.residual() / 2}))
        continue;
      gather(pairs[0].vector, pairs[0], begin);
      level_.vector = ops_.zeros();
      addSumTo(level_.vector.data(), 0);
      return true;
    }
  }

  // The run from x, whose residual is in work_.
  Round correct() {
    if (!residual_.data()) residual_ = Buffer<float>(ops_.numbers());
    ops_.narrow(1 / level_.residual, work_.data(), residual_.data());
    beginRound();
    kept_.clear();
    cleanings_.clear();
    const bool wantsVector = goal_.request().wantsVectors;
    Round round;
    double lastCleaned = level_.residual;
    for (const Tridiagonal& matrix = lanczos_.matrix();;) {
      step();
      if (wantsVector && round.toGather.vector.empty()) kept_.offer(lanczos_.last(), lanczos_.lastNorm());
      if (!goal_.countStep(matrix)) continue;
      const std::vector<RitzPair> pairs = lanczos_.ritzPairs(0, 2);
      const RitzPair& lowest = round.last = pairs[0];
      goal_.update(matrix, lowest, false, 0);
      round.isStiff = pairs[1].value - lowest.value < smallestGapInFloats * goal_.norm();
      if (round.isStiff) return round;

      const double correction = std::sqrt(
          std::inner_product(lowest.vector.begin() + 1, lowest.vector.end(), lowest.vector.begin() + 1, 0.0));
      const double noise = floatNoise * goal_.norm() * correction;
      const bool canFinish = wantsVector
                                 ? noise <= goal_.vectorResidual()
                                 : noise * correction <= GroundStateGoal::roundingFloor * goal_.norm();
      round.isLowest = canFinish && lowest.residual <= goal_.residual();
      const bool isOver = round.isLowest || (!canFinish && lowest.residual <= noise);
      const bool isGoodVector = canFinish && wantsVector && lowest.residual <= goal_.vectorResidual();
      if (round.toGather.vector.empty() && (isOver || isGoodVector)) round.toGather = lowest;
      if (isOver) return round;
      if (lowest.residual * gainBetweenCleanings > lastCleaned) continue;
      lastCleaned = lowest.residual;
      cleanings_.push_back(matrix.size());
      removeX();
    }
  }

  void beginRound() {
    lanczos_.restartAfter(level_.energy, level_.residual, [&](float* first, float* second) {
      ops_.narrow(1, level_.vector.data(), first);
      ops_.combine(1, residual_.data(), 0, second);
    });
  }

  // Only after the second step of a round, since before that x is one of the two vectors.
  void removeX() {
    if (lanczos_.matrix().size() < 3) return;
    for (float* vector : lanczos_.vectors()) ops_.removeComponent(level_.vector.data(), vector);
  }

  void addCorrection(const RitzPair& pair) {
    gather(std::span(pair.vector).subspan(1), pair, [&] { beginRound(); });
    addSumTo(level_.vector.data(), pair.vector[0]);
  }

  // sum_ = Σ weights[j] v_j, over the vectors to which the last run applied H.
  void gather(std::span<const double> weights, const RitzPair& pair, auto beginAgain) {
    ops_.combine(0, sum_.data(), 0, sum_.data());
    if (weights.size() <= kept_.size()) return kept_.addUp(weights, sum_.data());
    // A cleaning changes a vector after it has been kept.
    const bool canResume = kept_.size() >= 2 && (cleanings_.empty() || cleanings_[0] > kept_.size() + 1);
    const std::size_t first = canResume ? kept_.size() - 1 : 0;
    if (canResume) {
      kept_.addUp(weights.first(first), sum_.data());
      const std::size_t stepsBeforeRun = pair.vector.size() - weights.size();
      lanczos_.rewind(stepsBeforeRun + first, {kept_[first - 1], kept_.norm(first - 1)},
                      {kept_[first], kept_.norm(first)});
    } else {
      beginAgain();
    }
    for (std::size_t j = first; j < weights.size(); ++j) {
      lanczos_.step(weights[j], sum_.data());
      if (std::ranges::count(cleanings_, lanczos_.matrix().size()) > 0) removeX();
      if (goal_.request().wantsVectors)
        ops_.context().report({"eigenvector", j + 1, pair.value, pair.residual});
    }
  }

  // x = keep x + sum_, normalized.
  void addSumTo(double* x, double keep) {
    ops_.widen(sum_.data(), keep, x);
    ops_.normalize(x);
  }

  const Kernel& hamiltonian_;
  GroundStateGoal& goal_;
  const VectorOps& ops_;
  Level level_{};
  Buffer<double> work_;  // the two vectors of a run, or between runs the residual in doubles
  Buffer<float> sum_, residual_;
  Recurrence<float> lanczos_;
  KeptVectors kept_;
  std::vector<std::size_t> cleanings_;  // the sizes of T at which x was removed
};

}  // namespace

FloatOutcome searchInFloats(const Kernel& hamiltonian, Buffer<double> start, GroundStateGoal& goal,
                            const VectorOps& ops) {
  return FloatSearch(hamiltonian, goal, ops).run(std::move(start));
}

}  // namespace fockspace
