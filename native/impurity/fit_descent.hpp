// Local descent on the χ² of a bath, by Levenberg-Marquardt or BFGS.
#pragma once

#include "impurity/fit_cost.hpp"

namespace fockspace::impurity {

struct Descent {
  bool isQuasiNewton;
  double tolerance;            // relative, so that the units of energy and the size of χ² do not matter
  bool testsValue, testsStep;  // which changes must fall below it
  std::size_t maxIterations;
};

struct Minimum {
  std::vector<double> values;
  double chi2;
  bool converged;  // also if no step, however short, lowers χ²
  std::size_t iterations;
};

Minimum fitBath(const FitProblem& problem, const std::vector<double>& start, const Descent& descent,
                const Context& context);

}  // namespace fockspace::impurity
