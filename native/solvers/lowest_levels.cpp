#include "solvers/lowest_levels.hpp"

#include "runtime/random.hpp"
#include "solvers/chebyshev_filter.hpp"
#include "solvers/ground_state.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/thick_restart.hpp"

namespace fockspace {
namespace {

// Ritz values of a filter above this are too close to its damped part to be trusted.
constexpr double trustedBelow = -1.1;

// How many vectors a basis may gain when it converges slowly and memory is spare.
constexpr double mostGrowth = 300;

// Without orthogonalization, a longer run mostly finds copies of what it has.
constexpr std::size_t longestProbe = 400;

double basisCapacity(double count) { return 2 * count + 12; }

// P F P, where P removes the locked vectors. For vectors that are orthogonal to them already.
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

class LevelSearch {
 public:
  LevelSearch(const Kernel& hamiltonian, const Request& request, const VectorOps& ops)
      : hamiltonian_(hamiltonian), request_(request), ops_(ops), seed_(request.seed) {}

  Solution run() && {
    if (!survey()) return {{}, applications_};
    while (levels_.size() < ops_.dimension()) {
      const double ceiling = currentCeiling();
      const FilterShape shape = filterFor(ceiling);
      const ChebyshevFilter filter(hamiltonian_, shape, ops_, applications_);
      const bool coversCeiling = ceiling <= highestWanted_ || (shape.degree == 1 && ceiling < INFINITY);
      if (coversCeiling && !mayHaveLevelBelow(ceiling, filter, shape)) break;
      if (lockMore(ceiling, filter, shape)) continue;
      if (coversCeiling) break;
      if (shape.degree == 1) throw Error("INTERNAL", "The search for eigenstates stalled.");
      highestWanted_ = INFINITY;
    }
    return {std::move(levels_), applications_, accuracy_, roundingOfLevels * norm_};
  }

 private:
  // A short plain run gives the bounds of the spectrum, and how high the wanted levels reach at most.
  // False if it shows that all lie above the ceiling.
  bool survey() {
    Lanczos lanczos(hamiltonian_, ops_);
    lanczos.restart([&](double* v) { ops_.randomize(v, nextSeed()); });
    const Tridiagonal& matrix = lanczos.matrix();
    const std::size_t steps = std::min({8 * request_.count + 24, std::size_t(600), ops_.dimension()});
    do {
      lanczos.step();
      report("survey", ++applications_);
      if (request_.ceiling < INFINITY &&
          rulesOutEigenvalue(matrix.weightBelow(request_.ceiling), ops_.dimension()))
        return false;
    } while (matrix.size() < steps && matrix.beta.back() > 1e-8 * matrix.extent().norm);

    const auto low = lanczos.ritzPairs(0, 2 * request_.count + 2);
    const auto top = lanczos.ritzPairs(matrix.size() - 1, 1)[0];
    norm_ = std::max(std::abs(low[0].value), std::abs(top.value));
    if (norm_ == 0) norm_ = 1;
    const double width = std::max(top.value - low[0].value, 1e-6 * norm_);
    lowest_ = low[0].value - low[0].residual;
    highest_ = top.value + top.residual + 0.01 * width;
    // Copies of a value come from rounding, and say nothing of the level's degeneracy.
    std::size_t distinct = 1;
    for (std::size_t k = 1; k < low.size() && distinct <= request_.count; ++k) {
      distinct += low[k].value - low[k - 1].value > 1e-7 * width;
      if (distinct > request_.count) highestWanted_ = low[k].value;
    }
    const double highestEnergy = low[std::min(request_.count, low.size()) - 1].value;
    accuracy_ = request_.accuracyAt(std::max(std::abs(low[0].value), std::abs(highestEnergy)), width);
    // A quarter each for the residuals and for what the probe overlooks, and half for the margin of the
    // ceiling.
    goal_ = aboveRounding(accuracy_ / 4);
    return true;
  }

  double aboveRounding(double residual) const { return std::max(residual, roundingOfLevels * norm_); }

  // A level within the residual of the highest one wanted cannot be told from it, nor needs to be.
  double currentCeiling() const {
    const bool hasEnough = levels_.size() == request_.count;
    return std::min(request_.ceiling, hasEnough ? levels_.back().energy - 2 * goal_ : INFINITY);
  }

  FilterShape filterFor(double ceiling) const {
    // The filter should cost about twice as much as orthogonalizing against the basis.
    const double doubles = ops_.dimension() * hamiltonian_.doublesPerElement();
    const double degree = 8 * basisCapacity(request_.count) * doubles / hamiltonian_.cycles();
    const double top = std::min(ceiling, highestWanted_);
    if (degree < 3 || !(top < highest_)) return FilterShape::linear(lowest_, highest_);
    const double range = std::clamp(goal_ / (3e-15 * norm_), 10.0, 3e3);
    return FilterShape::above(std::max(top, lowest_), lowest_, highest_, std::min(degree, 25.0), range);
  }

  bool mayHaveLevelBelow(double ceiling, const LinearMap& filter, const FilterShape& shape) {
    const auto locked = lockedVectors();
    const Deflated deflated(filter, locked, ops_);
    Lanczos lanczos(deflated, ops_);
    lanczos.restart([&](double* v) {
      ops_.randomize(v, nextSeed());
      ops_.orthogonalize(locked, v);
    });
    const double bar = shape.valueAt(ceiling);
    for (const Tridiagonal& matrix = lanczos.matrix();;) {
      requireIterationsLeft();
      lanczos.step();
      report("probe", applications_);
      const double weight = matrix.weightBelow(bar);
      if (weight == 1 || matrix.size() > longestProbe) return true;
      if (rulesOutEigenvalue(weight, ops_.dimension())) return false;
      if (matrix.size() % (1 + matrix.size() / 50) && matrix.beta.back() > 1e-10) continue;
      const RitzPair lowest = lanczos.ritzPairs(0, 1)[0];
      if (lowest.value >= trustedBelow) continue;
      const double residual = lowest.residual * shape.residualFactor(std::min(lowest.value, bar));
      const double clearance = shape.energyAt(lowest.value) - ceiling + goal_;
      if (residual <= std::min(goal_, aboveRounding(residualFor(clearance, lowest.weight, ops_.dimension()))))
        return false;
    }
  }

  // How many of the Ritz values belong among the lowest levels.
  std::size_t countWanted(const std::vector<ThickRestart::Ritz>& ritz, double ceiling,
                          const FilterShape& shape) const {
    std::size_t wanted = 0;
    for (; wanted < ritz.size() && (shape.degree == 1 || ritz[wanted].value < trustedBelow); ++wanted) {
      const double energy = shape.energyAt(ritz[wanted].value);
      const std::size_t lower =
          std::ranges::count_if(levels_, [&](const Level& l) { return l.energy <= energy; });
      if (energy >= ceiling || wanted + lower >= request_.count) break;
    }
    return wanted;
  }

  // False if the filter brings out no wanted level.
  bool lockMore(double ceiling, const LinearMap& filter, const FilterShape& shape) {
    std::size_t capacity = std::min<double>(basisCapacity(request_.count), ops_.dimension() - levels_.size());
    const std::size_t missing = std::min(request_.count - levels_.size(), capacity);
    ThickRestart krylov(filter, lockedVectors(), capacity, nextSeed(), ops_);
    for (std::size_t restarts = 0;;) {
      requireIterationsLeft();
      krylov.step();
      if (!krylov.isFull() && (krylov.size() < missing || krylov.size() % stepsBetweenTests(capacity, shape)))
        continue;
      const auto ritz = krylov.ritzValues();
      const std::size_t wanted = countWanted(ritz, ceiling, shape);
      // A run that finds nothing ends the search, so no level may hide in its lowest Ritz vector.
      const double goal = wanted > 0 ? goal_ : aboveRounding(hiddenAmplitude * accuracy_);
      std::size_t converged = 0;
      while (converged < ritz.size() && (shape.degree == 1 || ritz[converged].value < trustedBelow) &&
             ritz[converged].residual * shape.residualFactor(ritz[converged].value) <= goal) {
        ++converged;
      }
      report("lanczos", applications_, std::min(converged, wanted));
      if (converged >= std::max<std::size_t>(wanted, 1)) {
        lock(std::move(krylov).takeLowestVectors(wanted));
        return wanted > 0;
      }
      if (!krylov.isFull()) continue;
      const bool isAllDamped = shape.degree > 1 && ritz[0].value >= trustedBelow;
      if (isAllDamped && (restarts > 1 || capacity == ops_.dimension() - levels_.size())) return false;
      const std::size_t kept = std::min(capacity - 1, wanted + (capacity - wanted) / 2);
      // A cluster of close levels converges only once the kept vectors hold all of it.
      if (++restarts % 8 == 0) capacity = grownCapacity(capacity);
      krylov.restart(kept, capacity);
    }
  }

  // A test diagonalizes the projected matrix, which in a small basis costs more than many steps.
  std::size_t stepsBetweenTests(double capacity, const FilterShape& shape) const {
    const double test = capacity * capacity * (300 + 2 * capacity);
    const double step = shape.degree * hamiltonian_.cycles() + capacity * ops_.dimension();
    return std::clamp(2 * test / step, 1.0, 1 + capacity / 2);
  }

  std::size_t grownCapacity(std::size_t capacity) const {
    const double vectorBytes = 8.0 * std::max<std::size_t>(ops_.size(), 1) * hamiltonian_.doublesPerElement();
    // The vectors that it has gained are not reserved, and those of the reservation may be yet to come.
    const double grown = capacity - basisCapacity(request_.count);
    const double affordable = ops_.least(ops_.context().memory().spare(INFINITY) / 2 / vectorBytes - grown);
    const double wished =
        std::min<double>(ops_.dimension() - levels_.size(),
                         std::min(1.5 * capacity, mostGrowth + basisCapacity(request_.count)));
    return std::clamp(capacity + std::max(0.0, affordable), double(capacity), wished);
  }

  void lock(std::vector<VectorOps::Vector> vectors) {
    VectorOps::Vector scratch = ops_.zeros();
    // The errors of the locked vectors pass on to the later ones.
    const double acceptable = (3 + std::sqrt(request_.count)) * (goal_ + 10 * roundingOfLevels * norm_);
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

  std::uint64_t nextSeed() { return seed_ = scramble(~seed_); }

  void requireIterationsLeft() const {
    if (applications_ >= request_.maxIterations) throw request_.failure("");
  }

  void report(const char* stage, std::size_t iteration, std::size_t newlyConverged = 0) const {
    Progress progress{stage, iteration};
    progress.converged = std::min(request_.count, levels_.size() + newlyConverged);
    if (!levels_.empty()) progress.energy = levels_[0].energy;
    ops_.context().report(progress);
  }

  const Kernel& hamiltonian_;
  const Request& request_;
  const VectorOps& ops_;
  std::uint64_t seed_;
  std::size_t applications_ = 0;
  std::vector<Level> levels_;
  double lowest_ = 0, highest_ = 0, highestWanted_ = INFINITY, norm_ = 0, accuracy_ = 0, goal_ = 0;
};

}  // namespace

Solution lowestLevelsByLanczos(const Kernel& hamiltonian, const Request& request, const VectorOps& ops) {
  return LevelSearch(hamiltonian, request, ops).run();
}

// The locked vectors, the basis with its next vector, two for the filter and one for measuring.
double vectorsForLowestLevels(double count) { return count + basisCapacity(count) + 4; }

}  // namespace fockspace
