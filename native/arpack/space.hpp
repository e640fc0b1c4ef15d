// Threaded arithmetic on the vectors of one problem. In a real space, factors count by their real part.
// On shares of distributed vectors it is collective, and its sums are those of the whole vectors.
#pragma once

#include <span>

#include "arpack/problem.hpp"

namespace fockspace::arpack {

// Collective: the ranks hold `rows` each, in their order. A world of one, or null, holds whole vectors.
Share shareOfRows(std::size_t rows, const Communicator* comm, const Context& context);

struct Space {
  Share share;
  bool isComplex;
  const Context& context;

  std::size_t dimension() const { return share.dimension; }
  std::size_t width() const { return isComplex ? 2 : 1; }
  // Of this rank.
  std::size_t doubles() const { return width() * share.size; }
  Space complexified() const { return {share, true, context}; }
  Space undivided() const { return {Share::whole(dimension()), isComplex, context}; }

  // The ranks round differently, but must decide alike.
  bool holdsOnAnyRank(bool condition) const {
    return VectorOps(share, false, context).total(condition ? 1 : 0) > 0;
  }

  // Between shares and the whole vectors, which every rank then holds.
  void gather(const double* x, double* whole) const;
  Vector shareOf(const double* whole) const { return copy(whole + width() * share.begin); }
  // An operator on whole vectors as one on shares.
  Apply divided(const Apply& apply) const;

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
