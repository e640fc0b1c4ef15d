#include "arpack/probes.hpp"

namespace fockspace::arpack {

double typicalGain(const Apply& a, const Space& space) {
  return a ? space.norm(space.image(a, space.random(0).data()).data()) : 1;
}

double probeAsymmetry(const Apply& a, const Space& space) {
  const Vector x = space.random(1), y = space.random(2);
  const Vector ax = space.image(a, x.data()), ay = space.image(a, y.data());
  const double usualSize = (space.norm(ax.data()) + space.norm(ay.data())) / std::sqrt(space.dimension());
  const double difference = std::abs(space.dot(x.data(), ay.data()) - space.dot(ax.data(), y.data()));
  return difference == 0 ? 0 : difference / usualSize;
}

void checkInverse(const Problem& problem, double tolerance, const Context& context) {
  const Space own{problem.share, problem.isComplex, context};
  const Space space = problem.takesPart() ? own.complexified() : own;
  const auto lifted = [&](const Apply& apply) {
    return problem.takesPart() ? own.complexified(apply) : apply;
  };
  Vector x = space.random(3);
  const Vector y = space.image(problem.inverse, x.data());

  const Complex massFactor = problem.isShifted() ? -problem.sigma : 1.0;
  double gain = std::abs(massFactor) * typicalGain(problem.mass, own);
  space.add(-massFactor, space.image(lifted(problem.mass), y.data()).data(), x.data());
  if (problem.isShifted()) {
    gain += typicalGain(problem.a, own);
    space.add(-1, space.image(lifted(problem.a), y.data()).data(), x.data());
  }
  // x is now the residual. The check is for a wrong solver, not for an inexact one.
  const double backwardError = std::max(1e-6, 10 * tolerance);
  if (space.norm(x.data()) <= backwardError * (1 + gain * space.norm(y.data()))) return;
  throw Error("INVALID_ARGUMENT",
              std::string("inverse does not solve ") + (problem.isShifted() ? "(A - sigma M)" : "M") +
                  " output = input. Correct it, or raise tolerance to the accuracy of its solves.");
}

}  // namespace fockspace::arpack
