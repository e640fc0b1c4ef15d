// One implicitly restarted Arnoldi iteration of ARPACK, with its arrays and its lock, behind one interface
// for the symmetric, the real and the complex routines. ARPACK sees only OP and B (its modes 1 and 2); the
// spectral transformations are ours. With several ranks it is an iteration of PARPACK, and collective.
#pragma once

#include "arpack/lock.hpp"
#include "arpack/problem.hpp"

namespace fockspace::arpack {

class Arnoldi {
 public:
  enum class Routines { symmetric, real, complex };
  // The values of ARPACK's IDO.
  enum class Request { startVector = -1, applyOperator = 1, applyMetric = 2, shifts = 3, done = 99 };
  enum class Ending { converged, iterationLimit, noShifts, exhausted };

  struct Shape {
    Routines routines;
    std::size_t size;  // on this rank
    std::size_t count;
    std::size_t ncv;
    Rule rule;
    bool hasMetric;
    const Communicator* comm;
  };

  // ε^⅔. ARPACK accepts θ once its error bound is below tolerance × max(|θ|, absoluteFloor).
  static constexpr double absoluteFloor = 2.3e-11;

  // Throws LIMIT_EXCEEDED if ARPACK's 32-bit integers cannot index its arrays.
  static void checkLimits(double size, double ncv);

  Arnoldi(const Shape& shape, const Settings& settings, const Context& context);

  // Of each vector.
  std::size_t doubles() const { return doubles_; }

  // The start vector, to be filled before the first request.
  double* residual() { return residual_.data(); }

  Request next();
  double* input() { return element(workd_, pointers_[inputPointer]); }
  double* output() { return element(workd_, pointers_[outputPointer]); }
  // Whether the input of applyOperator must then be replaced by B times the output.
  bool wantsMetricOfOutput() const { return shape_.hasMetric && shape_.routines == Routines::symmetric; }
  std::size_t shiftCount() const { return parameters_[shiftsWanted]; }
  void setShifts(const std::vector<Complex>& shifts);

  // As of the last restart, with the most wanted last.
  std::vector<Complex> ritzValues() const;
  std::vector<double> ritzBounds() const;

  double tolerance() const { return tolerance_; }
  void loosenTolerance(double tolerance) { tolerance_ = std::max(tolerance_, tolerance); }

  // Zeroes one double of every vector.
  void clearCoordinate(std::size_t position);

  // Once done:
  Ending ending() const;
  std::size_t reorthogonalizations() const { return parameters_[reorthogonalizationCount]; }
  // The converged Ritz values. It can be called once, and makes schurVector valid.
  std::vector<Complex> extract();
  const double* schurVector(std::size_t k) const { return &basis_[k * doubles_]; }

 private:
  // Positions in ARPACK's IPARAM and IPNTR, counted from 0. Those of the symmetric routines differ in part.
  enum Parameter {
    shiftStrategy = 0,
    iterationLimit = 2,
    blockSize = 3,
    convergedCount = 4,
    mode = 6,
    shiftsWanted = 7,
    reorthogonalizationCount = 10
  };
  enum Pointer {
    inputPointer = 0,
    outputPointer = 1,
    ritzPointer = 5,
    imaginaryRitzPointer = 6,
    symmetricBoundsPointer = 6,
    boundsPointer = 7,
    symmetricShiftsPointer = 10,
    shiftsPointer = 13
  };

  // ARPACK counts positions from 1.
  double* element(Buffer<double>& array, int position) { return &array[width_ * (position - 1)]; }
  const char* metricCode() const { return shape_.hasMetric ? "G" : "I"; }
  const char* ruleCode() const;

  Shape shape_;
  const Context& context_;
  Lock lock_;
  std::size_t width_, doubles_;
  double tolerance_;
  int request_ = 0;
  int info_ = 1;  // on entry: the start vector is given
  int parameters_[11] = {}, pointers_[14] = {};
  Buffer<double> residual_, basis_, workd_, workl_, rwork_;
};

}  // namespace fockspace::arpack
