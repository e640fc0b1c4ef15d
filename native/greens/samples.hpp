// A matrix-valued function on a mesh: one row-major dim × dim complex matrix for each point.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>

namespace fockspace::greens {

using Complex = std::complex<double>;

// ω_n = (2n + 1)π/β, or 2nπ/β for bosons, for 0 ≤ n < count and their negatives, ascending.
struct MatsubaraMesh {
  double beta;
  bool isBosonic;
  std::size_t count;

  std::size_t size() const { return isBosonic ? 2 * count - 1 : 2 * count; }
  std::size_t position(std::size_t n) const { return size() / 2 + n; }
  std::size_t mirrorPosition(std::size_t n) const { return count - 1 - n; }            // that of −ω_n
  std::size_t multiple(std::size_t n) const { return isBosonic ? 2 * n : 2 * n + 1; }  // ω_n β/π
  double frequency(std::size_t n) const { return multiple(n) * std::numbers::pi / beta; }
  double periodicity() const { return isBosonic ? 1 : -1; }  // e^(iωβ)
};

struct Samples {
  const Complex* values;
  std::size_t points;
  std::size_t dim;

  std::size_t width() const { return dim * dim; }
  const Complex* operator[](std::size_t point) const { return values + point * width(); }
};

// Within √2 of |z|, and much cheaper.
inline double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

// e^(iπ·numerator/denominator), accurate however large the numerator.
inline Complex halfTurns(std::size_t numerator, std::size_t denominator) {
  return std::polar(1.0, std::numbers::pi * double(numerator % (2 * denominator)) / double(denominator));
}

// How many points make a task, if each takes `cost` operations.
inline std::size_t pointsPerTask(std::size_t cost) {
  constexpr std::size_t operationsPerTask = 1 << 18;
  return 1 + operationsPerTask / (cost + 1);
}

}  // namespace fockspace::greens
