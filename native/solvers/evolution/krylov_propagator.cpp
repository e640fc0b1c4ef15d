// ψ(t + h) = exp(u H) ψ(t) with u = -i h, as in krylov/exponential.hpp. Each step goes as far as one Krylov
// space reaches within the allowed error.
#include "solvers/evolution/propagator.hpp"
#include "solvers/krylov/hamiltonian.hpp"
#include "solvers/krylov/krylov_space.hpp"

namespace fockspace {
namespace {

// The error that rounding causes in each radian, and below which an estimate is noise.
constexpr double rounding = 2e-15;

// A step that is too long shrinks by this factor until it is accurate, or about to underflow.
constexpr double shrinkage = 0.9, shortestStep = 1e-300;

// Enough for a short step, and all if they are small.
std::size_t keptVectorsPerRun(const VectorOps& ops) {
  constexpr std::size_t forShortStep = 12, cheapElements = 4000000;
  return forShortStep + cheapElements / ops.size();
}

// Long runs need fewer steps for each unit of time, but the work on T grows as their square.
std::size_t longestRun(const VectorOps& ops) {
  constexpr std::size_t smallDimension = 10000, inSmallBasis = 64, inLargeBasis = 256;
  return ops.size() < smallDimension ? inSmallBasis : inLargeBasis;
}

class KrylovPropagator final : public Propagator {
 public:
  KrylovPropagator(const BoundOperator& hamiltonian, bool complexVectors, StepControl control,
                   double spareVectors, const Context& context)
      : control_(control),
        working_(hamiltonian, complexVectors, 1 + KrylovSpace::workVectors + spareVectors, "The evolution",
                 context),
        state_(working_.ops().zeros()),
        space_(working_.map(), working_.ops(), "evolve", keptVectorsPerRun(working_.ops())) {}

  double start(const StateVector& vector) override {
    working_.load(vector.elements(), state_.data());
    return std::log(working_.ops().normalize(state_.data()));
  }

  Complex advance(Complex from, Complex to) override {
    const std::size_t mostSteps = longestRun(working_.ops());
    Complex logFactor = 0;
    for (Complex left = Complex(0, -1) * (to - from); left != 0.0;) {
      if (space_.applications() >= control_.maxIterations) throw control_.failure();
      Complex u = left;
      const auto allowed = [&] { return control_.errorRate * std::abs(u); };
      const KrylovExponential exponential = space_.grow(state_.data(), {u, allowed(), rounding, mostSteps});
      while (!exponential.isAccurate(u, allowed(), rounding) && std::abs(u) > shortestStep) u *= shrinkage;
      // In real time all steps are alike, so it shows at once if they will be too many.
      if (u.real() == 0 && (std::abs(left / u) - 1) * exponential.size() > control_.maxIterations)
        throw control_.failure();
      auto expansion = exponential.expand(u);
      space_.combine({{std::move(expansion.coefficients), state_.data()}});
      logFactor += expansion.logFactor + std::log(working_.ops().normalize(state_.data()));
      left -= u;
      exponent_ += u.real();
      for (std::size_t k = 0; k < exponential.size(); ++k) {
        lowest_ = std::min(lowest_, exponential.energy(k));
        highest_ = std::max(highest_, exponential.energy(k));
      }
    }
    logGrowth_ += logFactor.real();
    return logFactor;
  }

  double logMagnification() const override {
    return exponent_ == 0 ? 0 : exponent_ * (exponent_ < 0 ? lowest_ : highest_) - logGrowth_;
  }

  StateVector state() const override { return working_.unload(state_.data()); }

 private:
  StepControl control_;
  WorkingHamiltonian working_;
  Buffer<double> state_;
  KrylovSpace space_;
  double exponent_ = 0, logGrowth_ = 0;  // so far, exp(exponent H) has multiplied the norm by exp(logGrowth)
  double lowest_ = INFINITY, highest_ = -INFINITY;  // of all Ritz values
};

}  // namespace

std::unique_ptr<Propagator> krylovPropagator(const BoundOperator& hamiltonian, bool complexVectors,
                                             StepControl control, double spareVectors,
                                             const Context& context) {
  return std::make_unique<KrylovPropagator>(hamiltonian, complexVectors, control, spareVectors, context);
}

}  // namespace fockspace
