// Threaded arithmetic on the long vectors of a solver. Sums do not depend on the number of threads.
// On shares of distributed vectors it is collective, and its sums are those of the whole vectors.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linalg/linear_map.hpp"
#include "runtime/buffer.hpp"

namespace fockspace {

class Communicator;

// The positions of a vector that this rank holds: all of them without a communicator.
struct Share {
  std::size_t begin, size, dimension;
  const Communicator* comm;

  // If the rows are not in the order of a serial run: where each starts in the share, and where it would in
  // the whole vector of that run. Random vectors follow this, so they do not depend on the ranks.
  struct Origin {
    std::size_t here, serial;
  };
  std::span<const Origin> origins = {};

  static Share whole(std::size_t dimension) { return {0, dimension, dimension, nullptr}; }
};

class VectorOps {
 public:
  using Vector = Buffer<double>;
  using Vectors = std::span<const double* const>;

  VectorOps(std::size_t size, bool isComplex, const Context& context)
      : VectorOps(Share::whole(size), isComplex, context) {}
  VectorOps(Share share, bool isComplex, const Context& context)
      : share_(share),
        doubles_(isComplex ? 2 * share.size : share.size),
        isComplex_(isComplex),
        context_(context) {}

  const Context& context() const { return context_; }
  const Communicator* communicator() const { return share_.comm; }
  // The elements held here. Decisions must rest on `dimension`, which is the same on all ranks.
  std::size_t size() const { return share_.size; }
  std::size_t dimension() const { return share_.dimension; }

  // The doubles or floats of one vector that are held here.
  std::size_t numbers() const { return doubles_; }

  // Over all ranks.
  double total(double part) const;
  void total(std::span<Complex> parts) const;
  double least(double value) const;
  // Replaces the values by those of rank 0. For results of LAPACK, whose digits depend on the processor.
  void agreeOn(std::span<double> values) const;

  Vector zeros() const { return Vector(doubles_); }
  // Uniform in [-1, 1).
  template <typename Real>
  void randomize(Real* y, std::uint64_t seed) const;

  // The real and the imaginary part of <x|y>.
  double dot(const double* x, const double* y) const;
  double imaginaryDot(const double* x, const double* y) const;
  // <vectors[j]|y> for each j, in one sweep.
  std::vector<Complex> overlaps(Vectors vectors, const double* y) const;
  // y = a x + keep y; returns |y|². x may be y.
  double combine(double a, const double* x, double keep, double* y) const;
  // y -= a x and sum += b x in one sweep; returns |y|².
  double subtractAndAccumulate(double a, const double* x, double* y, double b, double* sum) const;
  // Returns the norm that it had.
  double normalize(double* y) const;

  // Removes from y its components along orthonormal vectors; returns |y|².
  double projectOut(Vectors basis, double* y) const;
  // The same, repeated until rounding leaves nothing along them. Returns 0 if y lies in their span.
  double orthogonalize(Vectors basis, double* y) const;

  // vectors[k] = Σ_j vectors[j] mixing[j + k vectors.size()] for k < count, in place.
  void mix(std::span<double* const> vectors, const double* mixing, std::size_t count) const;

  // y -= <x|y> x, for a normalized x.
  void removeComponent(const double* x, double* y) const { projectOut({&x, 1}, y); }

  // The same operations on vectors of floats, and the ways between the two precisions.
  double dot(const float* x, const float* y) const;
  double combine(double a, const float* x, double keep, float* y) const;
  double subtractAndAccumulate(double a, const float* x, float* y, double b, float* sum) const;
  void removeComponent(const double* x, float* y) const;
  // y = a x
  void narrow(double a, const double* x, float* y) const;
  // y = x + keep y
  void widen(const float* x, double keep, double* y) const;

 private:
  template <typename Body>
  double sumOverRanges(Body body) const;

  Share share_;
  std::size_t doubles_;
  bool isComplex_;
  const Context& context_;
};

}  // namespace fockspace
