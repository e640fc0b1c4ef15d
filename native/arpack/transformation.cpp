#include "arpack/transformation.hpp"

namespace fockspace::arpack {
namespace {

// Finite even at 0, with room to spare for sums.
Complex reciprocal(Complex z) {
  constexpr double tiny = 1e-290, huge = 1e290;
  return std::abs(z) < tiny ? huge : 1.0 / z;
}

}  // namespace

Vector Transformation::resolved(const double* x, int part) const {
  ++statistics.operatorApplications;
  const Vector right = space.image(metricOperator(), x);
  if (!problem.takesPart()) return space.image(problem.inverse, right.data());
  const Vector solution =
      space.complexified().image(problem.inverse, space.joined(right.data(), nullptr).data());
  return space.part(solution.data(), part);
}

void Transformation::apply(const double* x, double* y) const {
  if (!problem.isShifted()) {
    ++statistics.operatorApplications;
    if (problem.mode == Mode::standard) return problem.a(x, y);
    return problem.inverse(space.image(problem.a, x).data(), y);
  }
  std::ranges::copy(purified(x), y);
  if (problem.mode != Mode::cayley) return;
  // (A - σM)⁻¹ (A + σM) = 1 + 2σ (A - σM)⁻¹ M
  space.scale(2 * problem.sigma.real(), y);
  space.add(1, x, y);
}

Complex Transformation::thetaOf(Complex lambda) const {
  const Complex sigma = problem.sigma;
  const Complex pole = reciprocal(lambda - sigma), mirrored = reciprocal(lambda - std::conj(sigma));
  switch (problem.mode) {
    case Mode::shiftInvert:
      return pole;
    case Mode::buckling:
      return 1.0 + sigma * pole;
    case Mode::cayley:
      return 1.0 + 2.0 * sigma * pole;
    case Mode::shiftInvertReal:
      return (pole + mirrored) / 2.0;
    case Mode::shiftInvertImag:
      return (pole - mirrored) / Complex(0, 2);
    default:
      return lambda;
  }
}

Vector Transformation::metric(const double* x) const {
  Vector y = space.image(metricOperator(), x);
  if (!hasMetric()) return y;
  ++statistics.metricApplications;
  const double length = space.norm(x);
  if (length == 0) return y;
  largestMetricGain_ = std::max(largestMetricGain_, space.norm(y.data()) / length);
  if (space.dot(x, y.data()).real() < -metricNoise * largestMetricGain_ * length * length)
    throw indefiniteMetric();
  return y;
}

double Transformation::norm(const double* x) const {
  if (!hasMetric()) return space.norm(x);
  return std::sqrt(std::abs(space.dot(x, metric(x).data()).real()));
}

void Transformation::project(std::span<const Vector> basis, double* x) const {
  if (basis.empty()) return;
  auto overlaps = space.overlaps(basis, hasMetric() ? metric(x).data() : x);
  for (Complex& overlap : overlaps) overlap = -overlap;
  space.addCombination(overlaps, basis, x);
}

Error Transformation::indefiniteMetric() const {
  return {"INVALID_ARGUMENT",
          problem.mode == Mode::buckling
              ? "The buckling mode needs a positive semi-definite operator, but this one has a negative "
                "eigenvalue. Use the mode 'shiftInvert' if mass is positive semi-definite."
              : "mass must be positive semi-definite, but it has a negative eigenvalue. For a symmetric "
                "problem with a positive semi-definite operator, use the mode 'buckling'."};
}

}  // namespace fockspace::arpack
