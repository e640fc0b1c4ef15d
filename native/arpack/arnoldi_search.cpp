// ARPACK iterates on s (P (OP - p) + p). The projector P hides the locked eigenvalues at an unwanted place p.
// ARPACK accepts θ when its error bound is below tol max(|θ|, ε^⅔), and the factor s moves that absolute
// floor to the rounding of OP, so that θ = 0 converges and the units of the operator do not matter.
#include "arpack/probes.hpp"
#include "arpack/restarts.hpp"
#include "arpack/search.hpp"
#include "arpack/sentinels.hpp"
#include "linalg/finite.hpp"
#include "runtime/random.hpp"

namespace fockspace::arpack {
namespace {

// Restarts after which a shifted search settles for the accuracy of its linear solves.
constexpr std::size_t patience = 30;
// Four times as many found no more on random spectra.
constexpr std::size_t scouts = 128;

// In units of the scale of OP. Farther out, a sentinel would grow into sight within one step.
constexpr double farthestSentinel = 1e20;
// All shifts this far out filter alike, and ARPACK would overflow on larger ones.
constexpr double farthestShift = 1e30;
// s stays a normal double, and so does the reciprocal of a norm.
constexpr int largestExponent = 1020;
constexpr double smallestNorm = 1e-300;

// A linear solve is taken to lose this many roundoffs, but the tolerance is never loosened beyond the second.
constexpr double roundoffsPerSolve = 16, loosestTolerance = 1e-4;

// Relative to the largest θ: Ritz values this close are copies, and a residual this small is rounding.
constexpr double copyDistance = 1e-8, roundingOfResidual = 1e-13;

class ArnoldiSearch {
 public:
  explicit ArnoldiSearch(const Search& search)
      : search_(search), op_(search.op), space_(op_.space), lockedThetas_(search.locked.thetas()) {
    const Vector x = randomVector();
    Vector y = space_.zero();
    applyDeflated(x.data(), y.data());
    const double length = op_.norm(x.data());
    if (length == 0) return;
    const double gain = op_.norm(y.data()) / length;
    scale_ = std::max(gain, search.leastScale);
    if (search.locked.size() > 0) {
      parking_ = unwantedPlace(space_.dot(op_.metric(x.data()).data(), y.data()) / (length * length), gain);
    }
    if (scale_ == 0) return;
    const double floor = Arnoldi::absoluteFloor * search.settings.relativeAccuracy() / roundoff;
    factor_ = std::ldexp(
        1.0, std::clamp(std::ilogb(floor) - std::ilogb(scale_), -largestExponent, largestExponent));
  }

  Findings run() {
    Sentinels sentinels(sentinelValues(), scoutValues(), space_);
    Arnoldi arnoldi(shape(sentinels), search_.settings, space_.context);
    std::ranges::copy(startVector(), arnoldi.residual());
    sentinels.plant(arnoldi.residual());
    Restarts restarts(search_.count);
    for (Arnoldi::Request request; (request = arnoldi.next()) != Arnoldi::Request::done;) {
      if (request == Arnoldi::Request::applyOperator && restarts.notice(arnoldi)) {
        report(restarts);
        if (search_.avoidsInside && restarts.count() == 1 && space_.holdsOnAnyRank(restarts.surroundZero()))
          return {Findings::Ending::inside, {}, {}};
        if (sentinels.areAllRuledOut() &&
            !search_.ranking.clearlyPrecedes(restarts.mostWanted() / factor_, lockedThetas_.back())) {
          return {Findings::Ending::converged, {}, {}};
        }
        if (restarts.areCycling() && !search_.ranking.favoursRealAxis()) {
          if (search_.count > 1) return {Findings::Ending::cycling, {}, {}};
          if (!op_.problem.isHermitian && !search_.isLastTry) return {Findings::Ending::stalled, {}, {}};
        }
        if (op_.problem.isShifted() && restarts.count() == patience) {
          arnoldi.loosenTolerance(noiseOfSolves(restarts.leastWanted() / factor_));
        }
      }
      answer(request, arnoldi, sentinels);
    }
    Findings result = findings(arnoldi);
    result.hasBlindSpots = !sentinels.haveScoutsPassed();
    return result;
  }

 private:
  Arnoldi::Shape shape(const Sentinels& sentinels) const {
    using enum Arnoldi::Routines;
    const Communicator* comm = space_.share.comm;
    const std::size_t ncv = search_.settings.krylovSize();
    const std::size_t rows = space_.share.size + sentinels.doubles() / space_.width();
    // PARPACK wants ncv rows on every rank, so a short share is padded with zeros. And only with a metric
    // does it let us replace its random vectors, which would fill the padding and the sentinels; so it gets
    // one, if only 1.
    const Arnoldi::Routines realRoutines = op_.problem.isHermitian ? symmetric : real;
    return {space_.isComplex ? complex : realRoutines,
            comm ? std::max(rows, ncv) : rows,
            search_.count,
            ncv,
            search_.ranking.rule,
            op_.hasMetric() || comm,
            comm};
  }

  // Inside the remaining spectrum if possible, where it does not slow the iteration.
  Complex unwantedPlace(Complex mean, double gain) const {
    const Ranking& ranking = search_.ranking;
    if (ranking.rule == Rule::largestMagnitude) return 0;
    if (op_.isSelfAdjoint()) mean = mean.real();
    const Complex inside = ranking.rule == Rule::smallestMagnitude ? std::copysign(gain, mean.real()) : mean;
    if (lockedThetas_.empty() || ranking.clearlyPrecedes(lockedThetas_.back(), inside)) return inside;
    const double distance = 2 * std::abs(lockedThetas_.back()) + scale_;
    Complex place = distance;
    for (const Complex other : {Complex(-distance), Complex(0, distance), Complex(0, -distance)}) {
      if ((space_.isComplex || other.imag() == 0) && ranking.precedes(place, other)) place = other;
    }
    return place;
  }

  std::vector<Complex> sentinelValues() const {
    std::vector<Complex> values;
    const double farthest = farthestSentinel * scale_;
    for (const Complex theta : search_.suspects) {
      values.push_back(factor_ * (std::abs(theta) <= farthest ? theta : farthest));
    }
    return values;
  }

  std::vector<Complex> scoutValues() const {
    if (search_.suspects.empty() || op_.isSelfAdjoint()) return {};
    const Complex last = lockedThetas_.back();
    if (!(std::abs(last) <= farthestSentinel * scale_)) return {};
    return search_.ranking.curveThrough(factor_ * last, factor_ * (std::abs(last) + 2 * scale_), scouts);
  }

  Vector admissible(Vector x) const {
    search_.locked.project(x.data());
    if (op_.needsPurifying()) {
      x = op_.purified(x.data());
      search_.locked.project(x.data());
    }
    if (const double length = space_.norm(x.data()); length > smallestNorm)
      space_.scale(1 / length, x.data());
    return x;
  }

  Vector randomVector() {
    return admissible(
        space_.random(scramble(search_.settings.seed) + (op_.statistics.searches << 32) + draws_++));
  }

  Vector startVector() {
    if (!search_.start) return randomVector();
    Vector x = admissible(space_.copy(search_.start));
    return op_.norm(x.data()) > 0 ? std::move(x) : randomVector();
  }

  void applyDeflated(const double* x, double* y) const {
    if (op_.problem.isShifted() && search_.locked.size() > 0) {
      // A locked θ can be so large that even the rounding errors along its vector matter.
      Vector projected = space_.copy(x);
      search_.locked.project(projected.data());
      op_.apply(projected.data(), y);
    } else {
      op_.apply(x, y);
    }
    space_.add(-parking_, x, y);
    search_.locked.project(y);
    space_.add(parking_, x, y);
    space_.scale(factor_, y);
    requireFinite(y, space_.doubles(), "The result of the operator");
  }

  void answer(Arnoldi::Request request, Arnoldi& arnoldi, Sentinels& sentinels) {
    if (request == Arnoldi::Request::shifts) return supplyShifts(arnoldi);
    double *x = arnoldi.input(), *y = arnoldi.output();
    const auto set = [&](double* target, const double* value) {
      std::fill(std::copy_n(value, space_.doubles(), target), target + arnoldi.doubles(), 0);
    };
    const auto setToMetric = [&](double* target, const double* value) {
      set(target, op_.hasMetric() ? op_.metric(value).data() : value);
    };
    if (request == Arnoldi::Request::applyMetric) return setToMetric(y, x);
    if (request == Arnoldi::Request::startVector) {
      // ARPACK asks for OP x here, which would lose the null vectors. After a breakdown, x comes from a
      // generator that all solves share, so a seeded vector takes its place.
      if (hasStarted_) return set(y, randomVector().data());
      std::copy_n(x, arnoldi.doubles(), y);
      return;
    }
    hasStarted_ = true;
    std::fill(y + space_.doubles(), y + arnoldi.doubles(), 0);
    sentinels.apply(arnoldi);
    applyDeflated(x, y);
    if (arnoldi.wantsMetricOfOutput()) setToMetric(x, y);
  }

  void supplyShifts(Arnoldi& arnoldi) const {
    auto values = arnoldi.ritzValues();
    auto bounds = arnoldi.ritzBounds();
    for (Complex& value : values) value /= factor_;
    for (double& bound : bounds) bound /= factor_;
    auto shifts = search_.settings.chooseShifts(values, bounds, arnoldi.shiftCount());
    for (Complex& shift : shifts) {
      shift = std::abs(shift) < farthestShift * scale_ ? shift * factor_ : farthestShift * (scale_ * factor_);
    }
    VectorOps(space_.share, true, space_.context)
        .agreeOn({reinterpret_cast<double*>(shifts.data()), 2 * shifts.size()});
    arnoldi.setShifts(shifts);
  }

  // The rounding of A splits a degenerate level near σ into a cluster of θ, which there is no use resolving.
  double noiseOfSolves(Complex theta) const {
    const Problem& problem = op_.problem;

    const bool tendsToOne = problem.mode == Mode::buckling || problem.mode == Mode::cayley;
    const double pole = std::abs(tendsToOne ? (theta - 1.0) / problem.sigma : theta);  // about 1/|λ - σ|
    const double rounding =
        roundoffsPerSolve * roundoff * typicalGain(problem.a, space_) / typicalGain(problem.mass, space_);
    return std::min(loosestTolerance, rounding * pole);
  }

  void report(const Restarts& restarts) const {
    Progress progress{"arpack", ++op_.statistics.iterations};
    const std::size_t converged = restarts.converged(search_.settings.relativeAccuracy());
    progress.converged = std::min(search_.locked.size() + converged, search_.settings.count);
    progress.residual = restarts.largestBound() / factor_;
    if (!op_.problem.isShifted() && search_.ranking.rule == Rule::smallestReal) {
      progress.energy = restarts.mostWanted().real() / factor_;
      if (!lockedThetas_.empty()) progress.energy = std::min(progress.energy, lockedThetas_[0].real());
    }
    space_.context.report(progress);
  }

  Findings findings(Arnoldi& arnoldi) const {
    Findings result{Findings::Ending::converged, {}, {}};
    switch (arnoldi.ending()) {
      case Arnoldi::Ending::exhausted:
        return {Findings::Ending::exhausted, {}, {}};
      case Arnoldi::Ending::iterationLimit:
        result.ending = Findings::Ending::iterationLimit;
        break;
      case Arnoldi::Ending::noShifts:
        result.ending = Findings::Ending::stalled;
        break;
      case Arnoldi::Ending::converged:
        break;
    }
    op_.statistics.reorthogonalizations += arnoldi.reorthogonalizations();
    ++op_.statistics.iterations;
    const auto ritzValues = arnoldi.ritzValues();
    for (const Complex value : arnoldi.extract()) {
      result.vectors.push_back(space_.copy(arnoldi.schurVector(result.thetas.size())));
      result.thetas.push_back(value / factor_);
    }
    const bool isSymmetric = op_.problem.isHermitian && !space_.isComplex;
    if (!isSymmetric && !search_.isLastTry) dropMixedCopies(result, ritzValues, arnoldi.tolerance());
    return result;
  }

  // ARPACK's nonsymmetric routines reorder a Schur form to extract the vectors, which can mix a converged
  // copy of a multiple eigenvalue with one that is not. A later search finds such a copy again.
  void dropMixedCopies(Findings& findings, const std::vector<Complex>& ritzValues, double tolerance) const {
    double largest = scale_;
    for (const Complex theta : findings.thetas) largest = std::max(largest, std::abs(theta));
    auto& vectors = findings.vectors;
    for (std::size_t k = vectors.size(); k-- > 0;) {
      const auto isCopy = [&](Complex ritz) {
        return std::abs(ritz / factor_ - findings.thetas[k]) <= copyDistance * largest;
      };
      if (std::ranges::count_if(ritzValues, isCopy) < 2) continue;
      Vector y = space_.zero();
      applyDeflated(vectors[k].data(), y.data());
      op_.project(vectors, y.data());
      if (op_.norm(y.data()) / factor_ <= std::max(roundingOfResidual, 10 * tolerance) * largest) continue;
      if (op_.problem.isHermitian) {
        vectors.erase(vectors.begin() + k);
      } else {
        // Only the leading Schur vectors span an invariant subspace, and only in whole pairs.
        if (!space_.isComplex && k > 0 && findings.thetas[k].imag() < 0) --k;
        vectors.resize(k);
      }
      if (findings.ending == Findings::Ending::converged) findings.ending = Findings::Ending::stalled;
    }
  }

  const Search& search_;
  const Transformation& op_;
  const Space& space_;
  const std::vector<Complex> lockedThetas_;
  double scale_ = 0, factor_ = 1;  // the size of OP, and s
  Complex parking_ = 0;            // p
  std::uint64_t draws_ = 0;

  bool hasStarted_ = false;
};

}  // namespace

Findings searchByArnoldi(const Search& search) { return ArnoldiSearch(search).run(); }

}  // namespace fockspace::arpack
