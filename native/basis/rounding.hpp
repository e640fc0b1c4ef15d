// A sum is zero when it cancels to within the rounding of what was summed. There is no absolute threshold.
#pragma once

#include <cmath>
#include <complex>

namespace fockspace {

inline double roughMagnitude(double x) { return std::abs(x); }
inline double roughMagnitude(std::complex<double> z) { return std::abs(z.real()) + std::abs(z.imag()); }

// `summed` is the sum of the magnitudes of the addends.
template <typename Scalar>
Scalar withoutRoundingNoise(Scalar sum, double summed) {
  constexpr double relativeNoise = 0x1p-49;  // 16 roundoffs
  return roughMagnitude(sum) < relativeNoise * summed ? Scalar(0) : sum;
}

}  // namespace fockspace
