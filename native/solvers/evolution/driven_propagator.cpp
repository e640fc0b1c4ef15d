// Within a step of length h each coupling is a polynomial, f_k = Σ_j f_kj s^j, and the state a power series,
// ψ = Σ_n ψ_n s^n, with
//   (n + 1) ψ_{n+1} = -i h [ (H - E) ψ_n + Σ_k H_k Σ_j f_kj ψ_{n-j} ].
// An order costs one application of each operator, so steps are long and the order is high. The terms are
// stored as φ_n = i^n ψ_n, and the mean energy E leaves as a phase.
#include <cfloat>

#include "solvers/evolution/coupling_scan.hpp"
#include "solvers/krylov/hamiltonian.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "The evolution";

// Steps are sized for the first order, and repeated shorter if they need more than the second.
constexpr double preferredOrder = 24;
constexpr std::size_t highestOrder = 48;
// Larger terms would lose digits as they cancel.
constexpr double largestTerm = 100;

// The terms that the next one depends on, and that one.
constexpr std::size_t window = highestFitDegree + 2;
// Those, the state, the sum of the series, and the input of a drive.
constexpr std::size_t ownVectors = window + 3;
// From one step to the next.
constexpr double fastestGrowth = 1.5;
// In units of maxStep. Across a jump the error falls only like the step, so shorter ones may err as much.
constexpr double shortStep = 1e-3;

using Polynomials = std::vector<std::vector<double>>;

Complex powerOfI(std::size_t n) {
  const Complex powers[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  return powers[n % 4];
}

// All operators must share the order of the basis. A solver's lookup kernel has it, and stores its matrix at
// once.
std::shared_ptr<const LinearMap> mapOf(const BoundOperator& op, const Context& context) {
  if (!op.to().spansSector()) {
    const SolverKernel solver = kernelInAnyOrder(op.checked(context), true, context);
    if (solver.order == op.to().table(context)) return solver.kernel;
  }
  return op.linearMap(true, context);
}

class DrivenPropagator final : public Propagator {
 public:
  DrivenPropagator(const BoundOperator& hamiltonian, const Drives& drives, TimeSpan span, StepControl control,
                   double spareVectors, const Context& context)
      : drives_(drives),
        control_(control),
        ops_(requireRoom(hamiltonian.to(), ownVectors + spareVectors, true, work, context), true, context),
        vectors_(context.reserve((ownVectors + spareVectors) * vectorBytes(ops_.size(), true), work)),
        scan_(drives, span, context),
        constant_(mapOf(hamiltonian, context)),
        state_(ops_.zeros()),
        sum_(ops_.zeros()),
        mixture_(ops_.zeros()),
        step_(drives.maxStep) {
    for (Buffer<double>& term : terms_) term = ops_.zeros();
    for (const auto& drive : drives.operators) {
      maps_.push_back(mapOf(*drive, context));
      bounds_.push_back(0);
      for (const Term& term : drive->terms(context)) bounds_.back() += term.magnitude();
    }
  }

  double start(const StateVector& vector) override {
    copyElements(vector.elements(), {state_.data(), true}, ops_.size(), ops_.context());
    return std::log(ops_.normalize(state_.data()));
  }

  Complex advance(Complex from, Complex to) override {
    double phase = 0;
    for (double time = from.real(); time != to.real();) {
      const double left = to.real() - time, steps = std::ceil(std::abs(left) / step_);
      const double end = steps > 1 ? time + left / steps : to.real(), h = end - time;
      if (h == 0) throw Error("NOT_CONVERGED", "A coupling is singular at t = " + std::to_string(time) + ".");
      // Half is for the fit of the couplings, and half for the series.
      const double allowed = control_.errorRate * std::max(std::abs(h), shortStep * drives_.maxStep) / 2;
      const auto couplings = fitCouplings(time, end, allowed);
      const auto order = couplings ? sumSeries(*couplings, h, allowed) : std::nullopt;
      if (!order) {
        step_ = std::abs(h) / 2;
        continue;
      }
      std::swap(state_, sum_);
      ops_.normalize(state_.data());
      phase -= energy_ * h;
      time = end;
      const double growth = std::min(fastestGrowth, preferredOrder / *order);
      step_ = std::min(drives_.maxStep, std::max(growth * std::abs(h), growth < 1 ? 0 : step_));
    }
    return {0, phase};
  }

  StateVector state() const override {
    StateVector copy{ops_.zeros(), true};
    ops_.combine(1, state_.data(), 0, copy.data.data());
    return copy;
  }

 private:
  std::optional<Polynomials> fitCouplings(double begin, double end, double allowed) const {
    std::vector<double> times;
    for (const double s : fitNodes()) times.push_back(s < 1 ? begin + s * (end - begin) : end);
    const std::vector<double> values = drives_.couplingsAt(times);
    const double length = std::abs(end - begin);
    const double jitter = DBL_EPSILON * std::max(std::abs(begin), std::abs(end)) / length;
    Polynomials couplings;
    for (std::size_t k = 0; k < maps_.size(); ++k) {
      auto fit = fitPolynomial({&values[k * times.size()], times.size()},
                               allowed / (length * bounds_[k] * maps_.size()), jitter);
      if (!fit || !scan_.confirms(k, *fit, begin, end)) return std::nullopt;
      couplings.push_back(std::move(fit->powers));
    }
    return couplings;
  }

  const double* term(std::size_t n) const { return n == 0 ? state_.data() : terms_[n % window].data(); }

  // next = scale [ (H - E) φ_n + Σ_k H_k Σ_j f_kj i^j φ_{n-j} ]; the first term also finds E.
  void applyHamiltonian(const Polynomials& couplings, std::size_t n, double scale, double* next) {
    if (applications_ >= control_.maxIterations) throw control_.failure();
    const Context& context = ops_.context();
    double overlap = constant_->apply(term(n), next, {scale, n > 0 ? -scale * energy_ : 0, 0}, context);
    for (std::size_t k = 0; k < maps_.size(); ++k) {
      std::vector<const double*> earlier;
      std::vector<Complex> factors;
      for (std::size_t j = 0; j <= n && j < couplings[k].size(); ++j) {
        earlier.push_back(term(n - j));
        factors.push_back(couplings[k][j] * powerOfI(j));
      }
      if (earlier.size() > 1) {
        addCombinations({{earlier, factors.data(), 0, mixture_.data()}}, ops_, true);
        maps_[k]->apply(mixture_.data(), next, {scale, 0, 1}, context);
      } else if (couplings[k] != std::vector{0.0}) {
        overlap = maps_[k]->apply(term(n), next, {scale * couplings[k][0], 0, 1}, context);
      }
    }
    if (n == 0) {
      energy_ = overlap / scale;
      ops_.combine(-overlap, term(0), 1, next);
    }
    context.report({"evolve", ++applications_});
  }

  // A bound on what the terms so far still add through the variation of the couplings.
  double pending(const Polynomials& couplings, const std::vector<double>& norms, double h) const {
    double sum = 0;
    for (std::size_t k = 0; k < maps_.size(); ++k) {
      for (std::size_t j = 1; j < couplings[k].size(); ++j) {
        for (std::size_t back = 0; back <= j && back < norms.size(); ++back)
          sum += bounds_[k] * std::abs(h * couplings[k][j]) * norms[norms.size() - 1 - back];
      }
    }
    return sum / norms.size();
  }

  // The order that it took, unless the step is too long.
  std::optional<std::size_t> sumSeries(const Polynomials& couplings, double h, double allowed) {
    allowed = std::max(allowed, DBL_EPSILON);
    std::vector<double> norms{1};
    for (std::size_t n = 1, summed = 0; n <= highestOrder; ++n) {
      double* next = terms_[n % window].data();
      applyHamiltonian(couplings, n - 1, h / n, next);
      norms.push_back(std::sqrt(ops_.dot(next, next)));
      if (!(norms[n] <= largestTerm)) break;
      const bool isLast = n > 1 && norms[n] + norms[n - 1] / 4 + pending(couplings, norms, h) <= allowed;
      if (!isLast && n + 1 < summed + window) continue;
      std::vector<const double*> batch;
      std::vector<Complex> phases;
      for (std::size_t m = summed; m <= n; ++m) {
        batch.push_back(term(m));
        phases.push_back(powerOfI(3 * m));  // i^-m
      }
      const double keep = summed > 0 ? 1 : 0;
      addCombinations({{batch, phases.data(), keep, sum_.data()}}, ops_, true);
      summed = n + 1;
      if (isLast) return n;
    }
    return std::nullopt;
  }

  const Drives& drives_;
  StepControl control_;
  VectorOps ops_;
  Reservation vectors_;
  CouplingScan scan_;
  std::shared_ptr<const LinearMap> constant_;
  std::vector<std::shared_ptr<const LinearMap>> maps_;
  std::vector<double> bounds_;  // on the norms of the drives
  Buffer<double> state_, sum_, mixture_, terms_[window];
  double step_, energy_ = 0;
  std::size_t applications_ = 0;
};

}  // namespace

std::unique_ptr<Propagator> drivenPropagator(const BoundOperator& hamiltonian, const Drives& drives,
                                             TimeSpan span, StepControl control, double spareVectors,
                                             const Context& context) {
  return std::make_unique<DrivenPropagator>(hamiltonian, drives, span, control, spareVectors, context);
}

}  // namespace fockspace
