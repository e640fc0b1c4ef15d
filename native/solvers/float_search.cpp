#include "solvers/float_search.hpp"

#include "solvers/compressed_basis.hpp"
#include "solvers/ground_state.hpp"

namespace fockspace {
namespace {

using Kind = FloatOutcome::Kind;

// What a run in floats adds to the residual of a unit vector, in units of ‖H‖.
constexpr double floatNoise = 2e-7;
// The error of a vector from which one round mostly reaches the default accuracy.
constexpr double errorOfFirstRun = 5e-4;
// A round must lower the residual by this much to be worth another.
constexpr double leastGain = 30;
// Rounding puts x back into the vectors of a round, by about floatNoise ‖H‖ / gap, and there it grows as fast
// as the residual falls. It is removed before it reaches this amplitude, which would put a second copy into
// T.
constexpr double mostOfX = 0.1, leastGainBetweenCleanings = 100, mostGainBetweenCleanings = 1e4;

// The shifts of the compressed bases. On spin, Hubbard and Anderson models, those of the first run lose 3e-5
// to 1e-3 of the vector. In a round the Ritz value hardly moves, unless it is the first from a caller's
// start.
constexpr double shiftsOfFirstRun[] = {0.05, 0.25, 0.7}, shiftsOfRound[] = {1e-7},
                 shiftsFromStart[] = {1e-7, 0.3, 1};
// If the first run has lost more, its steps run again to gather the vector.
constexpr double mostLoss = 3e-3;

// The two halves of an array of doubles, as vectors of floats.
std::vector<float*> halvesOf(std::initializer_list<Buffer<double>*> buffers) {
  std::vector<float*> halves;
  for (Buffer<double>* buffer : buffers) {
    float* floats = reinterpret_cast<float*>(buffer->data());
    halves.insert(halves.end(), {floats, floats + buffer->size()});
  }
  return halves;
}

class FloatSearch {
 public:
  FloatSearch(const Kernel& hamiltonian, GroundStateGoal& goal, const VectorOps& ops)
      : hamiltonian_(hamiltonian),
        goal_(goal),
        ops_(ops),
        work_(ops.zeros()),
        gathered_(ops.zeros()),
        lanczos_(hamiltonian, ops, halvesOf({&work_})[0], halvesOf({&work_})[1]) {}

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
    RitzPair last;
    double keep = 1;  // the better vector is keep x plus the first one in gathered_
    bool isLowest = false, needsDoubles = false;
  };

  FloatOutcome converge(Buffer<double> start) {
    bool isFromStart = start.data() != nullptr;
    if (isFromStart) {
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
      const Round round = correct(std::exchange(isFromStart, false));
      if (round.needsDoubles) return {Kind::needsDoubles, std::move(level_)};
      isLowest = isLowest || round.isLowest;
      if (round.isLowest && !goal_.request().wantsVectors)
        return {Kind::converged, {round.last.value, round.last.residual, {}}};
      addGatheredToX(round.keep);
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

  void beginFromRandomStart() {
    lanczos_.restart([&](float* v) { ops_.randomize(v, goal_.request().seed); });
  }

  // Leaves x in level_. False if all levels lie above the ceiling.
  bool runFromRandomStart() {
    beginFromRandomStart();
    Buffer<double> x = ops_.zeros();  // until then, room for two floats
    CompressedBasis basis(halvesOf({&gathered_, &x}), shiftsOfFirstRun, 0, ops_);
    // A sector that is merely searched is mostly left without a vector.
    const bool compresses = goal_.request().ceiling == INFINITY;
    for (const Tridiagonal& matrix = lanczos_.matrix();;) {
      step();
      const bool isTestDue = goal_.countStep(matrix), mustAbsorb = compresses && basis.isDue(matrix);
      if (goal_.isAboveCeiling(matrix, smallestGapInFloats * goal_.norm())) return false;
      if (!isTestDue && !mustAbsorb) continue;
      const RitzPair lowest = lanczos_.lowestPair();
      const double gap = lanczos_.gapAbove(lowest);
      goal_.update(matrix, lowest, true, floatNoise);
      const double enough =
          std::max({errorOfFirstRun * gap, 3 * floatNoise * goal_.norm(), goal_.residual() / 2});
      // Showing that a level lies above the ceiling takes far fewer steps than finding it.
      const bool seemsTooHigh =
          lowest.value > goal_.request().ceiling + 10 * smallestGapInFloats * goal_.norm();
      if (lowest.residual > enough || (seemsTooHigh && matrix.beta.back() > enough)) {
        if (mustAbsorb) basis.absorb(lanczos_, lowest, gap);
        continue;
      }
      const auto isSmall = [](CompressedBasis::Loss loss) {
        return loss.norm <= mostLoss && !loss.mayHideLevel;
      };
      if (!compresses || !isSmall(basis.absorb(lanczos_, lowest, gap))) gatherAgain(lowest);
      gapOfFirstRun_ = gap;
      level_.vector = std::move(x);
      addGatheredToX(0);
      return true;
    }
  }

  void gatherAgain(const RitzPair& pair) {
    float* sum = halvesOf({&gathered_})[0];
    std::fill_n(sum, ops_.numbers(), 0);
    beginFromRandomStart();
    for (std::size_t j = 0; j < pair.vector.size(); ++j) {
      lanczos_.step(pair.vector[j], sum);
      if (goal_.request().wantsVectors)
        ops_.context().report({"eigenvector", j + 1, pair.value, pair.residual});
    }
  }

  // The run from x, whose residual is in work_. A caller's start has been granted one more vector of memory.
  Round correct(bool isFromStart) {
    beginRound();
    Buffer<double> more = isFromStart ? ops_.zeros() : Buffer<double>();
    CompressedBasis basis = isFromStart
                                ? CompressedBasis(halvesOf({&gathered_, &more}), shiftsFromStart, 1, ops_)
                                : CompressedBasis(halvesOf({&gathered_}), shiftsOfRound, 1, ops_);
    CompressedBasis::Loss loss;
    Round round;
    bool isGathering = true;
    double lastCleaned = level_.residual;
    for (const Tridiagonal& matrix = lanczos_.matrix();;) {
      step();
      const bool mustAbsorb = isGathering && basis.isDue(matrix);
      if (!goal_.countStep(matrix) && !mustAbsorb) continue;
      const RitzPair& lowest = round.last = lanczos_.lowestPair();
      const double gap = lanczos_.gapAbove(lowest);
      goal_.update(matrix, lowest, false, 0);
      round.needsDoubles = gap < smallestGapInFloats * goal_.norm();
      if (round.needsDoubles) return round;

      const double likelyGap = std::min(gap, gapOfFirstRun_);
      const Verdict verdict = judge(lowest, likelyGap, loss.residual);
      const bool isOver = verdict.isLowest || verdict.isStuck;
      if (isGathering && (mustAbsorb || isOver || verdict.hasEnoughOfVector)) {
        loss = basis.absorb(lanczos_, lowest, gap);
        round.keep = lowest.vector[0] / basis.length();
        isGathering = !verdict.hasEnoughOfVector;
      }
      round.isLowest = verdict.isLowest;
      round.needsDoubles = verdict.isStuck && loss.mayHideLevel;
      if (isOver) return round;
      const double gain = std::clamp(mostOfX * likelyGap / (floatNoise * goal_.norm()),
                                     leastGainBetweenCleanings, mostGainBetweenCleanings);
      if (lowest.residual * gain > lastCleaned) continue;
      lastCleaned = lowest.residual;
      removeX();
    }
  }

  struct Verdict {
    bool isLowest;           // the round has reached the goal
    bool isStuck;            // it has done what floats can, and another must follow
    bool hasEnoughOfVector;  // later steps need not be gathered
  };

  Verdict judge(const RitzPair& lowest, double gap, double lostResidual) const {
    const double correction = std::sqrt(
        std::inner_product(lowest.vector.begin() + 1, lowest.vector.end(), lowest.vector.begin() + 1, 0.0));
    const double noise = floatNoise * goal_.norm() * correction;
    const auto keepsEnergy = [&](double size) {
      return floatNoise * goal_.norm() * size * size <= goal_.residual();
    };
    const bool wantsVector = goal_.request().wantsVectors;
    const bool canFinish =
        wantsVector ? noise + lostResidual <= goal_.vectorResidual() : keepsEnergy(correction);
    // What is still to be added to the correction is about residual / gap.
    const bool isEnough = wantsVector ? lowest.residual <= goal_.vectorResidual()
                                      : keepsEnergy(correction + 3 * lowest.residual / gap);
    return {canFinish && lowest.residual <= goal_.residual(),
            !canFinish && lowest.residual <= noise + lostResidual, canFinish && isEnough};
  }

  void beginRound() {
    float* residual = halvesOf({&gathered_})[0];
    ops_.narrow(1 / level_.residual, work_.data(), residual);
    lanczos_.restartAfter(level_.energy, level_.residual, [&](float* first, float* second) {
      ops_.narrow(1, level_.vector.data(), first);
      ops_.combine(1, residual, 0, second);
    });
  }

  // Only after the second step of a round, since before that x is one of the two vectors.
  void removeX() {
    if (lanczos_.matrix().size() < 3) return;
    for (float* vector : lanczos_.vectors()) ops_.removeComponent(level_.vector.data(), vector);
  }

  void addGatheredToX(double keep) {
    ops_.widen(halvesOf({&gathered_})[0], keep, level_.vector.data());
    ops_.normalize(level_.vector.data());
  }

  const Kernel& hamiltonian_;
  GroundStateGoal& goal_;
  const VectorOps& ops_;
  Level level_{};
  double gapOfFirstRun_ = INFINITY;  // a round takes many steps to see the next level again
  Buffer<double> work_;              // the two vectors of a run, or between runs the residual in doubles
  Buffer<double> gathered_;          // two vectors of a compressed basis
  Recurrence<float> lanczos_;
};

}  // namespace

FloatOutcome searchInFloats(const Kernel& hamiltonian, Buffer<double> start, GroundStateGoal& goal,
                            const VectorOps& ops) {
  return FloatSearch(hamiltonian, goal, ops).run(std::move(start));
}

}  // namespace fockspace
