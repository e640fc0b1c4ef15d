// A Lanczos run whose vectors can be summed afterwards. Unlike Lanczos, which works in place, it writes each
// vector to a place of its own. It keeps the first ones, as memory allows, and computes the others a second
// time, which changes the speed but not the digits.
#pragma once

#include <deque>

#include "solvers/krylov/exponential.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

class KrylovSpace {
 public:
  // The vectors that it cannot do without.
  static constexpr std::size_t workVectors = 3;

  // Reports each application of the map as a step of `stage`. Each run may keep `growth` more vectors than
  // the last: fresh memory costs about as much as a step, so it pays only when it is used again.
  KrylovSpace(const LinearMap& map, const VectorOps& ops, const char* stage, std::size_t growth);

  struct Goal {
    Complex exponent;
    double tolerance, rounding;  // as for KrylovExponential::isAccurate
    std::size_t mostSteps;
  };

  // Runs from `start`, which must be normalized, until the goal is met or the steps are used up.
  KrylovExponential grow(const double* start, const Goal& goal);

  // sum = Σ_j coefficients[j] v_j. A single sum may overwrite the start, but then nothing more can be summed.
  struct Sum {
    std::vector<Complex> coefficients;
    double* sum;
  };
  void combine(std::vector<Sum> sums);

  std::size_t applications() const { return applications_; }

 private:
  double normOf(std::size_t j) const { return j > 0 ? matrix_.beta[j - 1] : 1; }
  std::size_t affordableVectors() const;
  double* placeFor(std::size_t j);
  // Computes vectors_[j + 1], and in the same sweep the sums. Returns alpha_j and beta_j.
  std::pair<double, double> step(std::size_t j, std::vector<Combination> sums = {});

  const LinearMap& map_;
  const VectorOps& ops_;
  const char* stage_;
  std::size_t growth_, applications_ = 0;
  std::size_t capacity_ = 0;  // of storage_ in this run
  std::deque<std::pair<Reservation, Buffer<double>>> storage_;
  Buffer<double> ring_[workVectors];
  std::vector<const double*> vectors_;  // normOf(j) v_j
  Tridiagonal matrix_;
};

}  // namespace fockspace
