// Whether a Lanczos run has solved (z - H) x = b at all the z that an Accuracy asks for.
#pragma once

#include "linalg/vector_ops.hpp"
#include "solvers/spectra/column.hpp"

namespace fockspace {

class ResidualTest {
 public:
  ResidualTest(const Accuracy& accuracy, double goal, Frame frame, const VectorOps& ops)
      : accuracy_(accuracy), goal_(goal), frame_(frame), ops_(ops) {}

  // A frequency, in the frame, at which the residual exceeds the goal.
  struct Shortfall {
    Complex z;
    double residual;
  };
  std::optional<Shortfall> findShortfall(const Tridiagonal& matrix);

  // The number of steps that are worth taking before the next test.
  std::size_t interval(const Tridiagonal& matrix) const;

 private:
  double broadeningFor(double width) const;
  bool usesGrid(double width) const;
  std::vector<Complex> pointsAboveSpectrum(const Tridiagonal& matrix) const;

  const Accuracy& accuracy_;
  double goal_;
  Frame frame_;
  const VectorOps& ops_;
  std::size_t lastFailure_ = 0;  // the search starts there, so that a test that fails is short
};

}  // namespace fockspace
