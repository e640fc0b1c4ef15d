// What is asked of an eigensolver for the lowest states, and what it gives back.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/error.hpp"

namespace fockspace {

enum class Method { automatic, lanczos, arpack, dense };

struct Request {
  std::size_t count;
  bool needsAll;  // fewer than `count` states in the basis are an error
  bool wantsVectors;
  Method method;
  double tolerance;
  std::size_t maxIterations;  // applications of H
  std::uint64_t seed;
  double ceiling;  // states at or above it may be left out

  // The residual to reach: relative to the energy, but unaffected by a large constant in H, and no less than
  // `floor` times its norm, where rounding prevails.
  double residualGoal(double energy, double width, double norm, double floor) const {
    return std::max(tolerance * std::min(std::abs(energy), width), floor * norm);
  }

  Error failure(const std::string& detail) const {
    return {"NOT_CONVERGED", "Lanczos did not converge within " + std::to_string(maxIterations) +
                                 " iterations" + detail + ". Raise maxIterations or tolerance."};
  }
};

struct Level {
  double energy;
  double residual;  // |H v - energy v|
  Buffer<double> vector;
};

struct Solution {
  std::vector<Level> levels;  // ascending
  std::size_t iterations = 0;
};

// A random start has a weight below 1e-16 / dim in a given eigenvector with probability below 1e-8.
inline bool rulesOutEigenvalue(double weightBound, std::size_t dim) { return weightBound * dim < 1e-16; }

}  // namespace fockspace
