// What the kernels for dense two-body terms share. They also know their diagonal, for a preconditioner.
#pragma once

#include <mutex>

#include "kernels/kernel.hpp"
#include "kernels/two_body/terms.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// An operator with a real constant, on the states of one layout that has no forbidden states.
struct TwoBodyProblem {
  std::shared_ptr<const TwoBodyTerms> operation;
  Space space;
  std::vector<Charge> charges;
  std::shared_ptr<const Layout> layout;
  bool complexVectors;
  const simd::Routines* routines;

  std::size_t parts() const { return complexVectors ? 2 : 1; }
};

// An operator that is unchanged by the exchange of two species, on real vectors with X = Xᵀ, such as
// singlets. It computes one triangle of the result only.
class MirroredKernel {
 public:
  // Whether both species have the same occupations.
  virtual bool isOwnImage(std::size_t state) const = 0;
  // Copies the lower triangle to the upper one.
  virtual void mirror(float* x, const Context& context) const = 0;
  // y = (H + shift) x
  virtual void applyMirrored(const float* x, float* y, double shift, const Context& context) const = 0;
  virtual void applyMirrored(const double* x, double* y, double shift, const Context& context) const = 0;

 protected:
  ~MirroredKernel() = default;
};

class TwoBodyKernel : public Kernel {
 public:
  double cycles() const final { return cycles_; }
  bool takesFloats() const final { return true; }

  // It joins the shift of an update in doubles, so it costs no accuracy in floats.
  double constant() const { return problem_.operation->constant.real(); }
  // The real part of the diagonal without the constant, once for each number of a vector.
  void writeDiagonal(float* diagonal, const Context& context) const;

  // Null unless the operator is real and treats its rows and columns alike.
  virtual const MirroredKernel* mirrored() const { return nullptr; }

 protected:
  TwoBodyKernel(TwoBodyProblem problem, double cycles)
      : Kernel(problem.layout->size(), problem.layout->size(), problem.complexVectors),
        problem_(std::move(problem)),
        cycles_(cycles) {}

  double dot(const double* x, const double* y, std::size_t n) const {
    return problem_.routines->dot(x, y, n);
  }
  double dot(const float* x, const float* y, std::size_t n) const {
    return problem_.routines->floatDot(x, y, n);
  }

  const TwoBodyProblem problem_;

 private:
  double cycles_;
};

// Scratch memory that passes from one application to the next, since fresh pages are slow. Concurrent
// applications each get their own.
template <typename Scratch>
class KeptScratch {
 public:
  Scratch take() const { return exchange({}); }
  void giveBack(Scratch scratch) const { exchange(std::move(scratch)); }

 private:
  Scratch exchange(Scratch scratch) const {
    const std::lock_guard lock(mutex_);
    return std::exchange(spare_, std::move(scratch));
  }

  mutable std::mutex mutex_;
  mutable Scratch spare_;
};

// Room for doubles or floats that starts at a cache line, and grows on demand.
class AlignedScratch {
 public:
  template <typename Real>
  Real* room(std::size_t numbers) {
    const std::size_t bytes = numbers * sizeof(Real) + cacheLine;
    if (memory_.size() < bytes) memory_ = Buffer<std::byte>(bytes);
    return reinterpret_cast<Real*>(memory_.data() +
                                   -reinterpret_cast<std::uintptr_t>(memory_.data()) % cacheLine);
  }

  // The length of whole cache lines that hold so many numbers.
  template <typename Real>
  static std::size_t padded(std::size_t numbers) {
    constexpr std::size_t perLine = cacheLine / sizeof(Real);
    return (numbers + perLine - 1) / perLine * perLine;
  }

 private:
  static constexpr std::size_t cacheLine = 64;
  Buffer<std::byte> memory_;
};

}  // namespace fockspace
