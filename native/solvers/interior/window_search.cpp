#include "solvers/interior/window_search.hpp"

#include "runtime/random.hpp"
#include "solvers/interior/block_lanczos.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {
namespace {

using Ritz = BlockLanczos::Ritz;
constexpr std::size_t width = BlockLanczos::width;

// Rounding in a filter of high degree keeps residuals from falling far below this share of the reach.
constexpr double roundingOfFilter = 1e-12;

// Ritz vectors aim at this share of the residual that is accepted, since mixing them adds up their errors.
constexpr double residualMargin = 0.25;

// A window whose states are known up to this share of its radius has no more to give.
constexpr double usefulRadius = 0.9;

// The logarithm of a growth that lifts any state out of a random block, but for a chance below 1e-30.
constexpr double decisiveGrowth = 23;

// How many vectors a basis may gain when it converges slowly and memory is spare.
constexpr std::size_t mostGrowth = 1000;

// With this many, a smooth density of states needs no restart.
std::size_t basisCapacity(WindowSize size) { return 1.8 * size.held + 8 * width; }

// A locked vector: its mean of H - centre, and the spread around that.
struct Locked {
  double offset, residual;

  double distance() const { return std::hypot(offset, residual); }
};

// What the Ritz pairs of a run have shown.
struct Finding {
  std::size_t converged = 0;   // the leading ones
  bool mayLackCopies = false;  // a level among them has as many copies as the block has vectors
  bool hasEnough = false;      // with the locked ones they hold all that is wanted, but for such copies
  bool isWindowEmpty = false;

  bool endsRun() const { return mayLackCopies || hasEnough || isWindowEmpty; }
};

class WindowSearch {
 public:
  WindowSearch(const BlockOperator& hamiltonian, const NearestRequest& request, WindowSize size,
               const Context& context)
      : hamiltonian_(hamiltonian),
        request_(request),
        size_(size),
        context_(context),
        // The middle of a Gaussian spectrum takes about 20 applications a state.
        mostApplications_(request.maxIterations.value_or(1000000 + 2000 * hamiltonian.dim())),
        seed_(request.seed),
        window_(surveyWindow(
            hamiltonian, request.near, size, nextSeed(), [this] { countPasses(1, "survey"); }, context)),
        goal_(residualGoal()),
        vectors_(hamiltonian.dim(), vectorsForWindowSearch(size), hamiltonian.hasComplexVectors(), context),
        block_(hamiltonian.rows()),
        scratch_(hamiltonian.rows()) {}

  NearestStates run() && {
    for (bool isComplete = false; !isComplete;) {
      const std::vector<Locked> before = locked_;
      const Finding finding = gather(0);
      separateMixtures();
      locked_.resize(std::min(locked_.size(), request_.count));
      if (finding.mayLackCopies) {
        isComplete = before.size() == request_.count && !hasImprovedOn(before);
      } else {
        isComplete = finding.hasEnough;
        if (!isComplete) window_ = window_.widened();
      }
    }
    return results();
  }

 private:
  // The accuracy is relative to the energies, and the states must be told apart however coarse it is.
  double residualGoal() const {
    const double energy = std::clamp(std::abs(window_.centre()) - 2 * window_.radius(), 0.0, window_.reach());
    return std::max(std::min(request_.tolerance * energy, 1e-6 * window_.radius()),
                    roundingOfFilter * window_.reach());
  }

  // An error of a Ritz vector lies mostly outside the window, where F is at most 1 and H at most the reach
  // away.
  double residualOfFilter(double value) const {
    return residualMargin * goal_ * (value - 1) / window_.reach();
  }

  // Values of F so close may belong to one level, or hide a further state among them.
  double resolutionOfFilter() const { return 1e4 * residualOfFilter(window_.valueAt(0)); }

  // One run of Lanczos, from the given number of columns after the locked ones. It locks what it finds.
  Finding gather(std::size_t given) {
    std::size_t capacity = roomFor(basisCapacity(size_));
    const std::size_t missing = request_.count - std::min(request_.count, locked_.size());
    BlockLanczos lanczos([this](const double* x, double* y) { applyFilter(x, y); }, vectors_, locked_.size(),
                         given, nextSeed());
    Finding finding;
    for (std::size_t steps = 1, nextTest = 2, lastGain = 0, restarts = 0;; ++steps) {
      lanczos.step();
      const bool isFull = lanczos.size() + width > capacity;
      if (steps < nextTest && !isFull) continue;
      const std::vector<Ritz>& ritz = lanczos.findRitzPairs();
      const std::size_t converged = countConverged(ritz);
      if (converged != finding.converged) lastGain = steps;
      finding = assess(ritz, converged, steps - lastGain);
      converged_ = std::min(request_.count, locked_.size() + converged);
      if (finding.endsRun()) break;
      nextTest = steps + stepsToNextTest(ritz, missing);
      if (!isFull) continue;
      // A cluster of close levels converges only once the kept vectors hold all of it.
      lanczos.keep(std::min((lanczos.size() + missing) / 2, capacity - width));
      if (++restarts % 3 == 0)
        capacity = roomFor(std::min(capacity + capacity / 2, basisCapacity(size_) + mostGrowth));
    }
    lanczos.keep(finding.converged);
    lock(locked_.size() + finding.converged);
    return finding;
  }

  // The capacity that a basis can have beside the locked vectors, up to the one wished.
  std::size_t roomFor(std::size_t wished) {
    const std::size_t others = locked_.size() + BlockLanczos::spareColumns;
    const std::size_t columns = std::min(others + wished, vectors_.rows());
    if (columns > vectors_.cols() &&
        context_.memory().fits(columns * (vectors_.columnBytes() + 100.0 * columns))) {
      vectors_.widenTo(columns);
    }
    if (vectors_.cols() >= others + 8 * width) return std::min(wished, vectors_.cols() - others);
    throw Error("NOT_CONVERGED",
                "More than " + std::to_string(locked_.size()) +
                    " levels lie too close together for the filter to tell them apart. Raise "
                    "memoryLimit or tolerance, or use method: 'dense'.");
  }

  // Two Ritz vectors of nearly the same value can be mixtures of both sides, so neither counts alone.
  std::size_t countConverged(const std::vector<Ritz>& ritz) const {
    std::size_t count = 0;
    while (count < ritz.size() && ritz[count].value > window_.valueAt(0.98 * window_.radius()) &&
           ritz[count].residual <= residualOfFilter(ritz[count].value)) {
      ++count;
    }
    if (count == 0 || count == ritz.size() || hasFullLevel(ritz, count)) return count;
    const double gap = std::max(resolutionOfFilter(), 0.1 * (ritz[0].value - ritz[count].value) / count);
    while (count > 0 && ritz[count - 1].value - ritz[count].value < gap) --count;
    return count;
  }

  bool hasFullLevel(const std::vector<Ritz>& ritz, std::size_t converged) const {
    for (std::size_t k = 0; k + width <= converged; ++k) {
      if (ritz[k].value - ritz[k + width - 1].value <= resolutionOfFilter()) return true;
    }
    return false;
  }

  // `quietSteps` have passed since the number of converged pairs changed.
  Finding assess(const std::vector<Ritz>& ritz, std::size_t converged, std::size_t quietSteps) const {
    std::vector<double> distances;
    for (std::size_t k = 0; k < converged; ++k) distances.push_back(window_.distanceAt(ritz[k].value));
    // No level nearer than this is unseen.
    double known = converged > 0 ? distances.back() : -1;
    if (quietSteps > 0 && converged < ritz.size()) {
      // Over the rest of the spectrum, [-1, top], a Chebyshev polynomial would have lifted any state this
      // high.
      const double top = std::max(ritz[converged].value, 1.0);
      const double lifted = top + (top + 1) * (std::cosh(decisiveGrowth / quietSteps) - 1) / 2;
      if (lifted < window_.valueAt(0)) known = std::max(known, window_.distanceAt(lifted));
    }
    for (const Locked& state : locked_) distances.push_back(state.distance());
    const std::size_t within =
        std::ranges::count_if(distances, [&](double distance) { return distance <= known; });
    return {converged, hasFullLevel(ritz, converged), within >= request_.count,
            known >= usefulRadius * window_.radius()};
  }

  // A test diagonalizes the projected matrix. It is not worth it before the last wanted pair can have
  // converged, nor more often than takes a fifth of the time.
  std::size_t stepsToNextTest(const std::vector<Ritz>& ritz, std::size_t missing) const {
    const Ritz& last = ritz[std::min(std::max(missing, width), ritz.size()) - 1];
    const double excess = last.residual / residualOfFilter(std::max(last.value, 2.0));
    const double toConverge = std::log(std::max(excess, 1.0)) / std::log(4 * window_.valueAt(0));
    const double size = ritz.size(), test = size * size * (200 + size / 2);
    const double step = window_.degree() * hamiltonian_.cycles() + 10 * size * vectors_.rows();
    return std::max({1.0, toConverge, 4 * test / step});
  }

  // Diagonalizes H among the first columns, and orders them by their distance.
  void lock(std::size_t count) {
    SmallMatrix projected(count, count);
    forEachImage(count, [&](std::size_t first, std::size_t columns) {
      const SmallMatrix part = vectors_.overlaps({0, count}, {count, columns});
      std::ranges::copy(part.elements, &projected(0, first));
    });
    const std::vector<double> offsets = projected.diagonalize(vectors_.isComplex(), context_);
    vectors_.mix(0, projected);

    std::vector<Locked> states;
    forEachImage(count, [&](std::size_t first, std::size_t columns) {
      for (std::size_t k = 0; k < columns; ++k)
        states.push_back({offsets[first + k], toResidual(first + k, offsets[first + k], count + k)});
    });
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return states[k].distance(); });
    SmallMatrix permutation(count, count);
    locked_.clear();
    for (const std::size_t k : order) {
      permutation(k, locked_.size()) = 1;
      locked_.push_back(states[k]);
    }
    vectors_.mix(0, permutation);
  }

  // visit(first, columns), with H - centre applied to those columns, and the images after all `count`.
  template <typename Visit>
  void forEachImage(std::size_t count, Visit visit) {
    for (std::size_t first = 0; first < count; first += width) {
      applyHamiltonian(first, count);
      visit(first, std::min(width, count - first));
    }
  }

  // Turns the image of a column into its residual, and returns the norm of that.
  double toResidual(std::size_t column, double offset, std::size_t image) {
    return std::sqrt(vectors_.ops().combine(-offset, vectors_.column(column), 1, vectors_.column(image)));
  }

  // The first locked vectors that are no eigenvectors, and that the filter cannot tell from wanted ones.
  std::vector<std::size_t> findMixtures() const {
    std::vector<std::size_t> mixtures;
    for (std::size_t k = 0; k < locked_.size() && mixtures.size() < width; ++k) {
      const double lastWanted = window_.valueAt(locked_[std::min(k, request_.count - 1)].distance());
      if (window_.valueAt(locked_[k].distance()) < lastWanted - resolutionOfFilter()) break;
      if (locked_[k].residual > goal_) mixtures.push_back(k);
    }
    return mixtures;
  }

  void separateMixtures() {
    for (auto mixtures = findMixtures(); !mixtures.empty(); mixtures = findMixtures()) {
      roomFor(basisCapacity(size_));
      const std::size_t start = locked_.size();
      for (std::size_t k = 0; k < mixtures.size(); ++k) vectors_.copy({mixtures[k], 1}, start + k);
      applyHamiltonian(start, start);
      for (std::size_t k = 0; k < mixtures.size(); ++k)
        toResidual(mixtures[k], locked_[mixtures[k]].offset, start + k);
      if (gather(mixtures.size()).converged > 0) continue;
      throw Error("NOT_CONVERGED",
                  "Rounding keeps an eigenvector from reaching the tolerance. Raise tolerance.");
    }
  }

  bool hasImprovedOn(const std::vector<Locked>& before) const {
    for (std::size_t k = 0; k < before.size(); ++k) {
      if (locked_[k].distance() < before[k].distance() - goal_) return true;
    }
    return false;
  }

  NearestStates results() {
    block_ = {}, scratch_ = {};
    NearestStates result{{}, applications_};
    for (std::size_t k = 0; k < locked_.size(); ++k) {
      const double energy = window_.centre() + locked_[k].offset;
      result.states.push_back({energy, locked_[k].residual + 0x1p-52 * std::abs(energy), {}});
      if (!request_.wantsVectors) continue;
      Buffer<double>& vector = result.states.back().vector = vectors_.ops().zeros();
      std::copy_n(vectors_.column(k), vector.size(), vector.data());
    }
    std::ranges::stable_sort(result.states, {}, &Level::energy);
    return result;
  }

  void applyFilter(const double* x, double* y) {
    countPasses(window_.degree(), "filter");
    hamiltonian_.interleave(x, block_.data(), context_);
    window_.filter(hamiltonian_, block_.data(), scratch_.data(), context_);
    hamiltonian_.separate(block_.data(), y, context_);
  }

  // H - centre, from a block of columns to another or the same.
  void applyHamiltonian(std::size_t from, std::size_t to) {
    countPasses(1, "filter");
    hamiltonian_.interleave(vectors_.column(from), block_.data(), context_);
    hamiltonian_.applyAround(block_.data(), scratch_.data(), {1, window_.centre(), 0, 0}, context_);
    hamiltonian_.separate(scratch_.data(), vectors_.column(to), context_);
  }

  void countPasses(std::size_t passes, const char* stage) {
    Progress progress{stage, applications_};
    progress.converged = converged_;
    context_.report(progress);
    applications_ += passes * width;
    if (applications_ <= mostApplications_) return;
    throw Error("NOT_CONVERGED", "The filter did not converge within " + std::to_string(mostApplications_) +
                                     " iterations. Raise maxIterations, or use method: 'dense'.");
  }

  std::uint64_t nextSeed() { return seed_ = scramble(~seed_); }

  const BlockOperator& hamiltonian_;
  const NearestRequest& request_;
  WindowSize size_;
  const Context& context_;
  std::size_t mostApplications_, applications_ = 0, converged_ = 0;
  std::uint64_t seed_;
  Window window_;
  double goal_;         // the largest residual that is accepted
  TallMatrix vectors_;  // the locked ones, by their distance, and then the Krylov basis
  Buffer<double> block_, scratch_;
  std::vector<Locked> locked_;
};

}  // namespace

// Measured on disordered rings. A wider window saves applications, but lengthens the Krylov basis. That pays
// where the vectors are so long that the filter takes nearly all the time.
WindowSize narrowWindow(double count) { return {count, 2.5 * count + 80}; }

WindowSize fastestWindow(double count, double dim) {
  const double least = narrowWindow(count).held;
  return {count, std::clamp(dim / 150, least, 2 * least)};
}

NearestStates searchWindow(const BlockOperator& hamiltonian, const NearestRequest& request, WindowSize size,
                           const Context& context) {
  return WindowSearch(hamiltonian, request, size, context).run();
}

// A later run has less room by what is locked.
double vectorsForWindowSearch(WindowSize size) { return basisCapacity(size) + BlockLanczos::spareColumns; }

// At the end the results take the place of the two blocks. The projected matrix exists up to four times.
double windowSearchBytes(double dim, bool isComplex, WindowSize size) {
  const double vectors = vectorsForWindowSearch(size);
  return (vectors + std::max<double>(size.wanted, 2 * width)) * vectorBytes(dim, isComplex) +
         64 * vectors * vectors;
}

}  // namespace fockspace
