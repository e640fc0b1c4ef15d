// The measurements of some cycles are one list of sums. An average is the ratio of a sum to that of the
// weight.
#pragma once

#include <utility>

#include "cthyb/components.hpp"

namespace fockspace::cthyb {

struct Range {
  std::size_t start, size;
};

// The functions that are measured: G = ⟨⟨c; c†⟩⟩, F = (⟨⟨q; c†⟩⟩ + ⟨⟨c; q†⟩⟩)/2 and I = ⟨⟨q; q†⟩⟩, with q =
// [c, H].
constexpr int channels = 3;

// χ is measured at this many bosonic frequencies, and at the times β j/responseTimes up to β/2.
constexpr int responseFrequencies = 32, responseTimes = 128;

struct ResponseLayout {
  Range mean, inFrequency, inTime;
};

struct Layout {
  std::size_t size = 0;
  Range take(std::size_t count) { return {std::exchange(size, size + count), count}; }
  ResponseLayout takeResponse() { return {take(1), take(responseFrequencies), take(responseTimes / 2 + 1)}; }

  Range weight = take(1), absoluteWeight = take(1), order = take(1);
  // Responses are measured in fewer cycles, and have their own weight.
  Range responseWeight = take(1);
  ResponseLayout spin = takeResponse(), charge = takeResponse();
  Range averages{};  // see local_averages.hpp
  Range orbits{}, multiplets{};
  Range orders{};     // the last counts all higher ones too
  Range functions{};  // by frequency, channel, component, and real or imaginary part
};

// The sums of one bin of each walker, walker after walker.
struct Bins {
  std::size_t cycles;  // of each walker
  std::vector<double> sums;
};

}  // namespace fockspace::cthyb
