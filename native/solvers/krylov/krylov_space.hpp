// A Lanczos run whose vectors can be summed afterwards. It keeps them while memory is plentiful and otherwise
// repeats the run, which changes the speed but not the digits.
#pragma once

#include <deque>

#include "solvers/krylov/exponential.hpp"
#include "solvers/krylov/state_vector.hpp"
#include "solvers/lanczos.hpp"

namespace fockspace {

class KrylovSpace {
 public:
  // Reports each application of the map as a step of `stage`.
  KrylovSpace(const LinearMap& map, const VectorOps& ops, const char* stage, bool keepsVectors);

  struct Goal {
    Complex exponent;
    double tolerance, rounding;  // as for KrylovExponential::isAccurate
    std::size_t mostSteps;
  };

  // Runs from `start`, which must be normalized, until the goal is met or the steps are used up.
  KrylovExponential grow(const double* start, const Goal& goal);

  // sum = Σ_j coefficients[j] v_j. A sum may overwrite the start, but then nothing more can be summed.
  struct Sum {
    std::vector<Complex> coefficients;
    double* sum;
  };
  void combine(std::vector<Sum> sums);

  std::size_t applications() const { return applications_; }

 private:
  void restart();
  void step();
  void keepLast();

  const VectorOps& ops_;
  bool isComplex_, keepsVectors_;
  const char* stage_;
  Lanczos lanczos_;
  const double* start_ = nullptr;
  std::size_t applications_ = 0, capacity_ = 0;
  std::deque<std::pair<Reservation, Buffer<double>>> storage_;
  std::vector<const double*> kept_;
  std::vector<double> norms_;
};

}  // namespace fockspace
