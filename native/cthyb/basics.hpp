// Times, scalars, arrays and random numbers of the sampler.
#pragma once

#include <array>
#include <cmath>
#include <new>

#include "cthyb/problem.hpp"
#include "runtime/random.hpp"

namespace fockspace::cthyb {

// A time in units of β/2³². Differences wrap around β by themselves, and shifts are exact.
using Tick = std::uint32_t;
constexpr double ticksPerBeta = 0x1p32;
constexpr Tick lastTick = 0xffffffff;

// A number for each block of G.
using ByBlock = std::array<double, maxFlavors>;

template <typename Scalar>
constexpr bool isComplex = std::is_same_v<Scalar, Complex>;

inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex z) { return std::conj(z); }
inline double squared(double x) { return x * x; }
inline double squared(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Complex z) { return std::sqrt(squared(z)); }
inline double phaseOf(double x) { return std::copysign(1.0, x); }
inline Complex phaseOf(Complex z) { return z / magnitude(z); }

template <typename Scalar>
Scalar narrowed(Complex z) {
  if constexpr (isComplex<Scalar>) {
    return z;
  } else {
    return z.real();
  }
}

// x · 2^exponent, where the exponent is nearly always 0.
inline double shifted(double x, int exponent) { return exponent == 0 ? x : std::ldexp(x, exponent); }

// Columns and vectors are padded to whole registers.
constexpr int padded(int length) { return (length + 7) & ~7; }

// Whole cache lines: registers load from one line, and no two walkers write to the same.
template <typename T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::size_t line = 64;

  LineAllocator() = default;
  template <typename Other>
  LineAllocator(const LineAllocator<Other>&) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(
        ::operator new((count * sizeof(T) + line - 1) / line * line, std::align_val_t(line)));
  }
  void deallocate(T* memory, std::size_t) { ::operator delete(memory, std::align_val_t(line)); }
  bool operator==(const LineAllocator&) const = default;
};

template <typename T>
using Array = std::vector<T, LineAllocator<T>>;

// SplitMix64
class Random {
 public:
  explicit Random(std::uint64_t seed) : counter_(scramble(seed)) {}

  // In (0, 1).
  double uniform() { return (double(std::int64_t(next() >> 12)) + 0.5) * 0x1p-52; }
  std::uint32_t below(std::uint32_t bound) { return std::uint32_t((next() >> 32) * bound >> 32); }
  bool coin() { return next() >> 63; }

  // An index below `count`, with the probability weight(index) / total.
  int choose(int count, double total, auto weight) {
    double rest = uniform() * total;
    int chosen = 0;
    for (int index = 0; index < count && rest > 0; ++index) {
      const double share = weight(index);
      if (share > 0) chosen = index;
      rest -= share;
    }
    return chosen;
  }

 private:
  std::uint64_t next() { return scramble(counter_ += 0x9e3779b97f4a7c15); }

  std::uint64_t counter_;
};

}  // namespace fockspace::cthyb
