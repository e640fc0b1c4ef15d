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
  double ceiling;     // states at or above it may be left out
  double resolution;  // an absolute accuracy to reach as well, as far as rounding allows

  // The error that an energy may have: relative to it, but unaffected by a large constant in H.
  double accuracyAt(double energy, double width) const {
    return std::min(tolerance * std::min(std::abs(energy), width), resolution);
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
  double accuracy = 0;  // how far below each energy the true one may lie
  double rounding = 0;  // the best accuracy that can be had; closer levels count as one
};

// Rounding keeps the residuals of several vectors from falling below this share of the norm of H.
constexpr double roundingOfLevels = 1e-13;

// A small residual r shows only that some eigenvalue is near. A level that lies Δ lower can hide in the Ritz
// vector with an amplitude of up to r / Δ, and a random start gives it this share of its typical amplitude
// with about this probability. So residuals must fall to this share of the accuracy, and a level k times the
// accuracy too low is then overlooked with a probability below 1 / 100 k.
constexpr double hiddenAmplitude = 0.01;

// The residual that a Ritz pair needs for an accuracy. `weight` is the random start's weight in it: a level
// of many copies has a large one, and can hide a single state the better.
inline double residualFor(double accuracy, double weight, std::size_t dim) {
  return accuracy * std::min(1.0, hiddenAmplitude / std::sqrt(weight * dim));
}

// A random start has a weight below 1e-16 / dim in a given eigenvector with probability below 1e-8.
inline bool rulesOutEigenvalue(double weightBound, std::size_t dim) { return weightBound * dim < 1e-16; }

}  // namespace fockspace
