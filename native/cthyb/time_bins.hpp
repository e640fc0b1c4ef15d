// The histogram in which functions of τ are measured. Its bins narrow towards 0 and β, 16 to an octave. It
// holds exact integrals over the bins, and a fit of poles takes those to the frequencies without an error of
// the grid.
#pragma once

#include <bit>

#include "cthyb/basics.hpp"

namespace fockspace::cthyb {

class TimeBins {
 public:
  // For spectra within ±range.
  TimeBins(double beta, double range);

  int count() const { return 2 * perSide_; }

  int binOf(Tick time) const {
    const std::int32_t late = std::int32_t(time) >> 31;
    return octavePlace(time ^ late) + (late & perSide_);
  }

  std::vector<double> frequencies;  // at which results are taken
  // For each frequency, a row that takes the integrals to Re f(iω), and one for Im f(iω).
  std::vector<double> transform;

 private:
  // The exponent and the first four bits of a double are a logarithm.
  int octavePlace(Tick distance) const {
    return int(std::bit_cast<std::int64_t>(double(distance) + firstOctave_) >> 48) - firstPlace_;
  }
  double edge(int place) const;

  double firstOctave_;
  int firstPlace_, perSide_;
};

}  // namespace fockspace::cthyb
