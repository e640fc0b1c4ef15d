#include "impurity/fit_descent.hpp"

#include <Eigen/Cholesky>

namespace fockspace::impurity {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

// The present point. Each method moves it downhill, or returns false if it finds no way.
class Search {
 public:
  Search(FitCost& cost, const std::vector<double>& start)
      : x(Eigen::Map<const VectorXd>(start.data(), start.size())),
        cost_(cost),
        gradient_(x.size()),
        curvature_(MatrixXd::Zero(x.size(), x.size())) {
    linearize();
    if (!std::isfinite(value) || !curvature_.allFinite()) {
      throw Error("NOT_FINITE",
                  "χ² of the starting bath overflows. Rescale the bath and the target, or lower power.");
    }
  }

  // The damping is a multiple of the unit matrix, as all parameters are energies. Scaling it by the curvature
  // would send weakly coupled levels to infinity. It adapts by Nielsen's rule.
  bool levenbergMarquardt() {
    for (double growth = 2; damping_ < 1 / epsilon; damping_ *= growth, growth *= 2) {
      if (!factorize(damping_)) continue;
      const VectorXd step = cholesky_.solve(-gradient_), trial = x + step;
      const double gain = value - cost_(trial.data());
      if (!(gain > 0)) continue;
      const double predicted = (damping_ * scale() * step.squaredNorm() - gradient_.dot(step)) / 2;
      damping_ = std::max(epsilon, damping_ * std::max(1.0 / 3, 1 - std::pow(2 * gain / predicted - 1, 3)));
      x = trial;
      linearize();
      return true;
    }
    return false;
  }

  // BFGS. It starts, and starts anew when its direction fails, from the damped Gauss-Newton curvature.
  bool quasiNewton() {
    if (inverse_.size() > 0 && searchLine()) return true;
    linearize();
    if (!factorize(initialDamping)) return false;
    inverse_.resize(x.size(), x.size());
    for (Eigen::Index k = 0; k < x.size(); ++k) {
      const VectorXd unit = VectorXd::Unit(x.size(), k), column = cholesky_.solve(unit);
      inverse_.col(k) = column;
    }
    return searchLine();
  }

  void forgetCurvature() { inverse_.resize(0, 0); }

  VectorXd x;
  double value = 0;

 private:
  static constexpr double initialDamping = 1e-3;

  void linearize() { value = cost_(x.data(), gradient_.data(), curvature_.data()); }
  double scale() const { return curvature_.diagonal().maxCoeff(); }

  bool factorize(double damping) {
    MatrixXd damped = curvature_;
    damped.diagonal().array() += damping * scale();
    return cholesky_.compute(damped).info() == Eigen::Success;
  }

  // Bisects for the weak Wolfe conditions, and settles for the first of them.
  bool searchLine() {
    const VectorXd direction = -inverse_.lazyProduct(gradient_);
    const double slope = gradient_.dot(direction);
    if (!(slope < 0)) return false;
    VectorXd trialGradient(x.size()), newGradient;
    double low = 0, high = 0, length = 1, newValue = value;
    for (int attempt = 0; attempt < 50; ++attempt) {
      const VectorXd trial = x + length * direction;
      const double trialValue = cost_(trial.data(), trialGradient.data());
      if (trialValue < value + 1e-4 * length * slope) {
        low = length;
        newValue = trialValue;
        newGradient = trialGradient;
        if (trialGradient.dot(direction) >= 0.9 * slope) break;
      } else {
        high = length;
      }
      length = high > 0 ? (low + high) / 2 : 2 * length;
    }
    if (low == 0) return false;
    updateInverse(low * direction, newGradient - gradient_);
    x += low * direction;
    value = newValue;
    gradient_ = newGradient;
    return true;
  }

  void updateInverse(const VectorXd& step, const VectorXd& change) {
    const double overlap = step.dot(change);
    if (!(overlap > 0)) return;
    const VectorXd mapped = inverse_.lazyProduct(change) / overlap;
    const VectorXd partner = (1 + change.dot(mapped)) / overlap * step - mapped;
    for (Eigen::Index k = 0; k < x.size(); ++k) inverse_.col(k) += partner[k] * step - step[k] * mapped;
  }

  FitCost& cost_;
  VectorXd gradient_;
  MatrixXd curvature_, inverse_;
  Eigen::LLT<MatrixXd> cholesky_;
  double damping_ = initialDamping;  // in units of the largest curvature
};

}  // namespace

Minimum fitBath(const FitProblem& problem, const std::vector<double>& start, const Descent& descent,
                const Context& context) {
  const double size = start.size();
  const auto reservation = context.reserve(8 * size * (4 * size + 2 * problem.elements.size()),
                                           "Fitting " + std::to_string(start.size()) + " bath parameters");
  FitCost cost(problem, start.size(), context);
  Search search(cost, start);
  // One short step may be due to the damping or to a poor direction.
  constexpr int calmStepsNeeded = 3;
  int calmSteps = 0;
  std::size_t iterations = 0;
  while (calmSteps < calmStepsNeeded && iterations < descent.maxIterations) {
    const VectorXd previous = search.x;
    const double previousValue = search.value;
    if (!(descent.isQuasiNewton ? search.quasiNewton() : search.levenbergMarquardt())) {
      calmSteps = calmStepsNeeded;
      break;
    }
    const bool isCalm =
        (!descent.testsValue || previousValue - search.value <= descent.tolerance * previousValue) &&
        (!descent.testsStep || (search.x - previous).norm() <= descent.tolerance * previous.norm());
    calmSteps = isCalm ? calmSteps + 1 : 0;
    if (isCalm) search.forgetCurvature();
    context.report({.stage = "fit", .iteration = ++iterations, .residual = search.value});
  }
  return {{search.x.begin(), search.x.end()}, search.value, calmSteps == calmStepsNeeded, iterations};
}

}  // namespace fockspace::impurity
