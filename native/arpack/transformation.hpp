// The spectral transformation of a mode: OP, B and θ(λ), from A, M and the inverse.
#pragma once

#include "arpack/space.hpp"

namespace fockspace::arpack {

class Transformation {
 public:
  Transformation(const Problem& problem, const Context& context, Statistics& statistics)
      : problem(problem), space{problem.share, problem.isComplex, context}, statistics(statistics) {}

  // y = OP x
  void apply(const double* x, double* y) const;
  Complex thetaOf(Complex lambda) const;
  // Whether OP is self-adjoint in the inner product of B.
  bool isSelfAdjoint() const { return problem.isHermitian && problem.sigma.imag() == 0; }

  // Whether B differs from 1.
  bool hasMetric() const { return problem.mass || problem.mode == Mode::buckling; }
  // B x. Throws if <x|B|x> is negative.
  Vector metric(const double* x) const;
  // √<x|B|x>
  double norm(const double* x) const;
  // x -= Q Q†B x, for a B-orthonormal Q.
  void project(std::span<const Vector> basis, double* x) const;
  // <x|B|x> may be negative by this part of the size of B before that is an error.
  static constexpr double metricNoise = 1e-10;
  Error indefiniteMetric() const;

  // B may be singular in a shifted mode, and its inner product is blind to the null space.
  bool needsPurifying() const { return hasMetric() && problem.isShifted(); }
  // (A - σM)⁻¹ B x, which leaves an eigenvector in its direction and removes what lies in the null space of
  // B. The two real modes have a choice of its real (0) and imaginary (1) parts.
  Vector purified(const double* x) const {
    return resolved(x, problem.mode == Mode::shiftInvertImag ? 1 : 0);
  }
  Vector resolved(const double* x, int part) const;

  const Problem& problem;
  const Space space;
  Statistics& statistics;

 private:
  const Apply& metricOperator() const { return problem.mode == Mode::buckling ? problem.a : problem.mass; }

  mutable double largestMetricGain_ = 0;
};

}  // namespace fockspace::arpack
