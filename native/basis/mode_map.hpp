// A unitary U that takes each product state to another, times a phase:
//   U c†(m) U† = phase(m) c†(image[m]),  or  phase(m) c(image[m])  if mode m is reversed,
// and likewise for a† and S+. Reversing takes the occupation n to dim − 1 − n: a spin flip, or the exchange
// of particles and holes. U|0> is the product state in which the images of the reversed modes are full.
#pragma once

#include <span>

#include "basis/state_table.hpp"

namespace fockspace {

struct ModeMap {
  std::vector<int> image;
  std::vector<std::uint8_t> isReversed;  // by mode, never for a boson
  std::vector<Complex> phases;           // by mode, or none if all are 1

  static ModeMap identity(int modes);

  Complex phase(int mode) const { return phases.empty() ? 1 : phases[mode]; }
  bool isReal() const;
};

// The phase in U|state> = phase |image>, for the occupations of any number of modes.
Complex phaseOn(const ModeMap& map, const Space& space, std::span<const std::uint32_t> occupations);

// U|state>
Component mapped(const ModeMap& map, const Space& space, State state);

// U terms U†
Terms mapped(const ModeMap& map, const Space& space, const Terms& terms);

// U_a U_b = factor U_map
struct MapProduct {
  ModeMap map;
  Complex factor;
};
MapProduct product(const ModeMap& a, const ModeMap& b, const Space& space);

// For a z of modulus 1.
inline Complex unitPower(Complex z, std::int64_t exponent) {
  Complex result = 1, square = exponent < 0 ? std::conj(z) : z;
  for (std::uint64_t rest = std::abs(exponent); rest > 0; rest /= 2, square *= square) {
    if (rest % 2 == 1) result *= square;
  }
  return result;
}

}  // namespace fockspace
