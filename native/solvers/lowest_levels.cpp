// The Krylov space span{v, Hv, H²v, ...} holds one vector of each eigenspace of H: the projection of v. So
// one Lanczos run finds one copy of a level, however degenerate that is, and the search takes several.
//
// Let the columns of V be the orthonormal vectors found so far, which are called locked, E their energies,
// R = HV − VE their residuals, and P = 1 − VV†. Then H differs from E ⊕ PHP by about |R|, and by Weyl's
// inequality so do its eigenvalues. The levels that are still missing are therefore those of PHP:
//
//   1. Survey. A short run gives the ends of the spectrum, and a bound on the wanted levels.
//   2. Filter. A polynomial F(H) damps what lies above that bound, and spreads out what lies below it.
//   3. Lock. Thick-restart Lanczos on PFP runs until the wanted Ritz vectors have converged. They join V, of
//      which the `count` lowest stay.
//   4. Probe. Plain Lanczos on PFP, from a new random vector, asks whether a level is left below the ceiling,
//      which is the highest energy in V once V is full. If one may be, the search goes back to 2.
//
// Nothing in this depends on where V came from. So a caller's start that is accurate enough is locked as it
// is, and the sum of the others starts the first run. Only a run or a probe from a random vector can end the
// search, which therefore finds the levels that the starts lack.
//
// The constants below set the speed, which bench/sections/excited-states.js measures. Those that the accuracy
// rests on are in request.hpp.
#include "solvers/lowest_levels.hpp"

#include "runtime/random.hpp"
#include "solvers/chebyshev_filter.hpp"
#include "solvers/ground_state.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/spectrum_survey.hpp"
#include "solvers/thick_restart.hpp"

namespace fockspace {
namespace {

using Ritz = ThickRestart::Ritz;

// The Krylov basis has room for twice the wanted levels, and for this many vectors more.
constexpr double extraCapacity = 12;

// A cluster of close levels converges only once the vectors kept at a restart hold all of it. So a basis that
// is slow to converge grows, as far as memory is spare.
constexpr std::size_t restartsBetweenGrowth = 8;
constexpr double growthFactor = 1.5, mostGrowth = 300;

// A run that has seen only the damped part of the filter gives up after this many restarts.
constexpr std::size_t mostFruitlessRestarts = 2;

// Orthogonalizing against one vector takes about this many cycles for each double.
constexpr double orthogonalizationCycles = 4;
constexpr double highestDegree = 25;

// Rounding in F is about this share of its largest value, which limits the range that it may have.
constexpr double roundingOfFilter = 3e-15;
constexpr double narrowestRange = 10, widestRange = 3000;

// Without orthogonalization, a longer probe mostly finds copies of what it has.
constexpr std::size_t longestProbe = 400;
// A probe of m steps solves its tridiagonal matrix at every (1 + m / this)-th step.
constexpr std::size_t probeTestSpacing = 50;
// A probe whose beta is this small has nothing left to find. The values of F are of order 1.
constexpr double probeExhaustedBelow = 1e-10;

// A start with less than this squared norm outside the locked vectors has nothing new to offer.
constexpr double leastNewWeight = 0.01;

double basisCapacity(double count) { return 2 * count + extraCapacity; }

// P F P, for vectors that are orthogonal to the locked ones already.
class Deflated final : public LinearMap {
 public:
  Deflated(const LinearMap& map, VectorOps::Vectors locked, const VectorOps& ops)
      : map_(map), locked_(locked), ops_(ops) {}

  std::size_t rows() const override { return map_.rows(); }
  std::size_t cols() const override { return rows(); }
  bool isComplex() const override { return map_.isComplex(); }
  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    const double dot = map_.apply(x, y, update, context);
    if (!locked_.empty()) ops_.projectOut(locked_, y);
    return dot;
  }

 private:
  const LinearMap& map_;
  VectorOps::Vectors locked_;
  const VectorOps& ops_;
};

// How many of the lowest Ritz pairs of F have a residual in H of at most `goal`.
std::size_t countConverged(const std::vector<Ritz>& ritz, const FilterShape& shape, double goal) {
  const auto hasConverged = [&](const Ritz& pair) {
    return shape.isAmplified(pair.value) && pair.residual * shape.residualFactor(pair.value) <= goal;
  };
  return std::ranges::find_if_not(ritz, hasConverged) - ritz.begin();
}

class LevelSearch {
 public:
  LevelSearch(const Kernel& hamiltonian, const Request& request, const VectorOps& ops)
      : hamiltonian_(hamiltonian), request_(request), ops_(ops), seed_(request.seed) {}

  Solution run(std::vector<VectorOps::Vector> starts) && {
    const auto survey = surveySpectrum(hamiltonian_, request_, nextSeed(), ops_, applications_);
    if (!survey) return {{}, applications_};
    spectrum_ = *survey;
    // Of the accuracy, a quarter is for the residuals, a quarter for what the probe overlooks, and half for
    // the margin of the ceiling.
    goal_ = aboveRounding(spectrum_.accuracy / 4);
    if (!starts.empty()) lockFrom(std::move(starts));
    while (levels_.size() < ops_.dimension()) {
      if (!searchOnce()) break;
    }
    return {std::move(levels_), applications_, spectrum_.accuracy, rounding()};
  }

 private:
  // Locks the starts that have converged, and what one run from the others finds.
  void lockFrom(std::vector<VectorOps::Vector> starts) {
    VectorOps::Vector guess = lockConvergedAndSumOthers(std::move(starts));
    if (!makeNew(guess.data())) return;
    const double ceiling = currentCeiling();
    const FilterShape shape = filterFor(ceiling);
    lockMore(ceiling, ChebyshevFilter(hamiltonian_, shape, ops_, applications_), shape, std::move(guess));
  }

  VectorOps::Vector lockConvergedAndSumOthers(std::vector<VectorOps::Vector> starts) {
    VectorOps::Vector sum = ops_.zeros(), scratch = ops_.zeros();
    for (VectorOps::Vector& start : starts) {
      if (!makeNew(start.data())) continue;
      Level level = measureLevel(hamiltonian_, std::move(start), scratch.data(), ops_);
      ++applications_;
      if (level.residual <= goal_) {
        levels_.push_back(std::move(level));
      } else {
        ops_.combine(1, level.vector.data(), 1, sum.data());
      }
      report("start");
    }
    std::ranges::stable_sort(levels_, {}, &Level::energy);
    return sum;
  }

  // Makes the vector orthonormal to the locked ones. False if little of it is left.
  bool makeNew(double* vector) const {
    if (ops_.orthogonalize(lockedVectors(), vector) < leastNewWeight) return false;
    ops_.normalize(vector);
    return true;
  }

  // Steps 2 to 4. False if no level is missing.
  bool searchOnce() {
    const double ceiling = currentCeiling();
    const FilterShape shape = filterFor(ceiling);
    const ChebyshevFilter filter(hamiltonian_, shape, ops_, applications_);
    // Only a filter that damps nothing below the ceiling can show that nothing is there.
    const bool coversCeiling = ceiling <= spectrum_.highestWanted || (shape.isLinear() && ceiling < INFINITY);
    if (coversCeiling && !mayHaveLevelBelow(ceiling, filter, shape)) return false;
    if (lockMore(ceiling, filter, shape)) return true;
    if (coversCeiling) return false;
    if (shape.isLinear()) throw Error("INTERNAL", "The search for eigenstates stalled.");
    spectrum_.highestWanted = INFINITY;  // the survey's bound was too low
    return true;
  }

  double rounding() const { return roundingOfLevels * spectrum_.norm; }
  double aboveRounding(double residual) const { return std::max(residual, rounding()); }
  std::size_t unlockedDimension() const { return ops_.dimension() - levels_.size(); }

  // A level within the residual of the highest one wanted cannot be told from it, nor needs to be.
  double currentCeiling() const {
    if (levels_.size() < request_.count) return request_.ceiling;
    return std::min(request_.ceiling, levels_.back().energy - 2 * goal_);
  }

  FilterShape filterFor(double ceiling) const {
    // The filter should cost about twice as much as orthogonalizing against the basis.
    const double doubles = ops_.dimension() * hamiltonian_.doublesPerElement();
    const double orthogonalizing = orthogonalizationCycles * basisCapacity(request_.count) * doubles;
    const double degree = std::min(2 * orthogonalizing / hamiltonian_.cycles(), highestDegree);
    const double top = std::min(ceiling, spectrum_.highestWanted);
    if (degree < FilterShape::lowestDegree || !(top < spectrum_.highest))
      return FilterShape::linear(spectrum_.lowest, spectrum_.highest);
    const double range = std::clamp(goal_ / (roundingOfFilter * spectrum_.norm), narrowestRange, widestRange);
    return FilterShape::above(std::max(top, spectrum_.lowest), spectrum_.lowest, spectrum_.highest, degree,
                              range);
  }

  // The probe. It says no if its start has next to no weight below the ceiling, or if its lowest Ritz pair
  // has converged above the ceiling.
  bool mayHaveLevelBelow(double ceiling, const LinearMap& filter, const FilterShape& shape) {
    const auto locked = lockedVectors();
    const Deflated deflated(filter, locked, ops_);
    Lanczos lanczos(deflated, ops_);
    lanczos.restart([&](double* v) {
      ops_.randomize(v, nextSeed());
      ops_.orthogonalize(locked, v);
    });
    const Tridiagonal& matrix = lanczos.matrix();
    for (;;) {
      requireIterationsLeft();
      lanczos.step();
      report("probe");
      const double weight = matrix.weightBelow(shape.valueAt(ceiling));
      const bool hasRitzValueBelow = weight == 1;
      if (hasRitzValueBelow || matrix.size() > longestProbe) return true;
      if (rulesOutEigenvalue(weight, ops_.dimension())) return false;
      const bool isTestDue = matrix.size() % (1 + matrix.size() / probeTestSpacing) == 0 ||
                             matrix.beta.back() <= probeExhaustedBelow;
      if (isTestDue && hidesNothingBelow(ceiling, lanczos.lowestPair(), shape)) return false;
    }
  }

  // Whether the lowest Ritz pair of a probe is too accurate to hold a level from below the ceiling.
  bool hidesNothingBelow(double ceiling, const RitzPair& lowest, const FilterShape& shape) const {
    if (!shape.isAmplified(lowest.value)) return false;
    const double factor = shape.residualFactor(std::min(lowest.value, shape.valueAt(ceiling)));
    const double clearance = shape.energyAt(lowest.value) - ceiling + goal_;
    const double needed = aboveRounding(residualFor(clearance, lowest.weight, ops_.dimension()));
    return factor * lowest.residual <= std::min(goal_, needed);
  }

  // One thick-restart run, from a random vector unless there is a start. False if it finds no wanted level.
  bool lockMore(double ceiling, const LinearMap& filter, const FilterShape& shape,
                VectorOps::Vector start = {}) {
    std::size_t capacity = std::min<double>(basisCapacity(request_.count), unlockedDimension());
    const std::size_t missing = std::min(request_.count - levels_.size(), capacity);
    ThickRestart krylov(filter, lockedVectors(), capacity, nextSeed(), ops_, std::move(start));
    for (std::size_t restarts = 0;;) {
      requireIterationsLeft();
      krylov.step();
      const bool isTestDue =
          krylov.size() >= missing && krylov.size() % stepsBetweenTests(capacity, shape) == 0;
      if (!isTestDue && !krylov.isFull()) continue;

      const std::vector<Ritz> ritz = krylov.ritzValues();
      const std::size_t wanted = countWanted(ritz, ceiling, shape);
      // A run that finds nothing ends the search, so no level may hide in its lowest Ritz vector.
      const double goal = wanted > 0 ? goal_ : aboveRounding(hiddenAmplitude * spectrum_.accuracy);
      const std::size_t converged = countConverged(ritz, shape, goal);
      report("lanczos", std::min(converged, wanted));
      if (converged >= std::max<std::size_t>(wanted, 1)) {
        lock(std::move(krylov).takeLowestVectors(wanted));
        return wanted > 0;
      }
      if (!krylov.isFull()) continue;

      const bool isAllDamped = !shape.isAmplified(ritz[0].value);
      if (isAllDamped && (restarts >= mostFruitlessRestarts || capacity == unlockedDimension())) return false;
      // The wanted Ritz vectors stay, and half of the others.
      const std::size_t kept = std::min(capacity - 1, wanted + (capacity - wanted) / 2);
      if (++restarts % restartsBetweenGrowth == 0) capacity = grownCapacity(capacity);
      krylov.restart(kept, capacity);
    }
  }

  // How many of the Ritz values belong among the lowest levels.
  std::size_t countWanted(const std::vector<Ritz>& ritz, double ceiling, const FilterShape& shape) const {
    std::size_t wanted = 0;
    for (const Ritz& pair : ritz) {
      if (!shape.isAmplified(pair.value)) break;
      const double energy = shape.energyAt(pair.value);
      const std::size_t lockedBelow =
          std::ranges::count_if(levels_, [&](const Level& level) { return level.energy <= energy; });
      if (energy >= ceiling || wanted + lockedBelow >= request_.count) break;
      ++wanted;
    }
    return wanted;
  }

  // A test diagonalizes the projected matrix, which in a small basis costs more than many steps. Tests take
  // about a third of the time.
  std::size_t stepsBetweenTests(double capacity, const FilterShape& shape) const {
    constexpr double lapackCyclesPerElement = 300;  // beside the 2 n³ that a large matrix takes
    const double testCycles = capacity * capacity * (lapackCyclesPerElement + 2 * capacity);
    const double stepCycles = shape.degree * hamiltonian_.cycles() + capacity * ops_.dimension();
    return std::clamp(2 * testCycles / stepCycles, 1.0, 1 + capacity / 2);
  }

  std::size_t grownCapacity(std::size_t capacity) const {
    const double vectorBytes =
        sizeof(double) * std::max<std::size_t>(ops_.size(), 1) * hamiltonian_.doublesPerElement();
    const double initial = basisCapacity(request_.count);
    // The vectors that it has gained are not reserved, and those of the reservation may be yet to come.
    const double gained = capacity - initial;
    const double halfOfSpare = ops_.context().memory().spare(INFINITY) / 2;
    const double affordable = std::max(0.0, ops_.least(halfOfSpare / vectorBytes - gained));
    const double wished =
        std::min({growthFactor * capacity, initial + mostGrowth, double(unlockedDimension())});
    return std::min(capacity + affordable, wished);
  }

  void lock(std::vector<VectorOps::Vector> vectors) {
    VectorOps::Vector scratch = ops_.zeros();
    // The errors of the locked vectors pass on to the later ones, and add up like a random walk. The factors
    // 3 and 10 are margins, so that only a real failure is reported.
    const double acceptable = (3 + std::sqrt(request_.count)) * (goal_ + 10 * rounding());
    for (auto& vector : vectors) {
      ops_.normalize(vector.data());
      levels_.push_back(measureLevel(hamiltonian_, std::move(vector), scratch.data(), ops_));
      if (levels_.back().residual <= acceptable) continue;
      throw Error("NOT_CONVERGED",
                  "Rounding keeps an eigenvector from reaching the tolerance. Raise tolerance.");
    }
    std::ranges::stable_sort(levels_, {}, &Level::energy);
    levels_.resize(std::min(levels_.size(), request_.count));
  }

  std::vector<const double*> lockedVectors() const {
    std::vector<const double*> vectors;
    for (const Level& level : levels_) vectors.push_back(level.vector.data());
    return vectors;
  }

  std::uint64_t nextSeed() {
    seed_ = scramble(~seed_);
    return seed_;
  }

  void requireIterationsLeft() const {
    if (applications_ >= request_.maxIterations) throw request_.failure("");
  }

  void report(const char* stage, std::size_t newlyConverged = 0) const {
    Progress progress{stage, applications_};
    progress.converged = std::min(request_.count, levels_.size() + newlyConverged);
    if (!levels_.empty()) progress.energy = levels_[0].energy;
    ops_.context().report(progress);
  }

  const Kernel& hamiltonian_;
  const Request& request_;
  const VectorOps& ops_;
  std::uint64_t seed_;
  std::size_t applications_ = 0;
  SpectrumSurvey spectrum_{};
  double goal_ = 0;            // the residual at which a vector is locked
  std::vector<Level> levels_;  // locked, ascending
};

}  // namespace

Solution lowestLevelsByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                               std::vector<VectorOps::Vector> starts) {
  return LevelSearch(hamiltonian, request, ops).run(std::move(starts));
}

// The locked vectors, the basis with its next vector, two for the filter and one for measuring.
double vectorsForLowestLevels(double count) { return count + (basisCapacity(count) + 1) + 2 + 1; }

}  // namespace fockspace
