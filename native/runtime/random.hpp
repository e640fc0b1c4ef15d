// Counter-based random numbers (SplitMix64): the value at a position depends on the seed alone, not on the
// order or the thread in which it is drawn.
#pragma once

#include <cstdint>

namespace fockspace {

constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

// Uniform in [-1, 1).
constexpr double randomAt(std::uint64_t seed, std::uint64_t position) {
  return double(std::int64_t(scramble(scramble(seed) + (position + 1) * 0x9e3779b97f4a7c15))) * 0x1p-63;
}

}  // namespace fockspace
