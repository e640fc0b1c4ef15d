// Threaded arithmetic on the vectors of one problem. In a real space, factors count by their real part.
#pragma once

#include <span>

#include "arpack/problem.hpp"

namespace fockspace::arpack {

struct Space {
  std::size_t size;
  bool isComplex;
  const Context& context;

  std::size_t doubles() const { return isComplex ? 2 * size : size; }
  Space complexified() const { return {size, true, context}; }

  Vector zero() const { return Vector(doubles()); }
  Vector copy(const double* x) const;
  // Of unit norm.
  Vector random(std::uint64_t seed) const;
  // The result of `apply`; x itself if that is absent.
  Vector image(const Apply& apply, const double* x) const;

  double norm(const double* x) const;
  // <x|y>
  Complex dot(const double* x, const double* y) const;
  // x *= factor
  void scale(double factor, double* x) const;
  // y += factor x
  void add(Complex factor, const double* x, double* y) const;

  // <basis[k]|y> for each k.
  std::vector<Complex> overlaps(std::span<const Vector> basis, const double* y) const;
  // y += Σ factors[k] basis[k]
  void addCombination(std::span<const Complex> factors, std::span<const Vector> basis, double* y) const;
  Vector combination(std::span<const Complex> factors, std::span<const Vector> basis) const;

  // Between a real space and its complexification. Part 0 is the real one and part 1 the imaginary one.
  Vector part(const double* z, int which) const;
  Vector joined(const double* re, const double* im) const;
  // An operator on this space as one on complex vectors.
  Apply complexified(const Apply& apply) const;
};

}  // namespace fockspace::arpack
