// The arguments that lib/dft/sumk/native.ts declares, copied for one range of k-points.
#pragma once

#include <napi.h>

#include "dft/lattice_greens.hpp"

namespace fockspace::addon {

struct KRange {
  std::size_t begin, end;
};

KRange readKRange(Napi::Value range);
dft::BandMatrices readBandMatrices(Napi::Value matrices, KRange range);
dft::Lattice readLattice(Napi::Value lattice, KRange range);

// Throws INVALID_ARGUMENT unless the sizes of the arrays fit together.
void requireConsistentBands(bool isConsistent);

}  // namespace fockspace::addon
