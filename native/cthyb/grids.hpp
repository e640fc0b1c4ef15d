// Matsubara frequencies, and a single pole in imaginary time.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace fockspace::cthyb {

inline double matsubara(double beta, double n) { return (2 * n + 1) * std::numbers::pi / beta; }

// −e^(−τε) / (1 + e^(−βε)), for 0 ≤ τ ≤ β
inline double poleInTime(double beta, double pole, double time) {
  return -std::exp(pole > 0 ? -time * pole : (beta - time) * pole) / (1 + std::exp(-beta * std::abs(pole)));
}

// From 0 to `last`: every integer at first, and then in steps of this share of their size.
inline std::vector<std::size_t> thinningIndices(std::size_t last, double share) {
  std::vector<std::size_t> indices;
  for (std::size_t n = 0; n < last; n += std::max<std::size_t>(1, std::size_t(share * n)))
    indices.push_back(n);
  indices.push_back(last);
  return indices;
}

}  // namespace fockspace::cthyb
