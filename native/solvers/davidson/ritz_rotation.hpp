// The Rayleigh-Ritz step of davidson_space.hpp, on the small matrices V† H V and V† V.
#pragma once

#include "linalg/tall_matrix.hpp"

namespace fockspace {

struct RitzRotation {
  std::vector<double> energies;
  // The Ritz vectors, then the steps from the earlier ones to them, all orthonormal.
  SmallMatrix mixing;
  SmallMatrix projected, overlaps;  // in the new columns
};

// The first `earlierRoots` columns of V are the earlier Ritz vectors. Columns that depend on those before
// them are left out, so there may be fewer than `roots` energies.
// Only the `moving` roots get a step.
RitzRotation ritzRotation(const SmallMatrix& projected, const SmallMatrix& overlaps, std::size_t earlierRoots,
                          std::size_t roots, std::span<const std::size_t> moving, bool isComplex,
                          const Context& context);

}  // namespace fockspace
