// A residual r bounds the error of an eigenvalue only by κ r, where κ = |x| |y| / |<y|M|x>| needs the left
// eigenvector y, which a callback cannot give. So the error is measured: A changes by a little more than its
// rounding, and the eigenvalues are found again, to a finer tolerance. That search starts from the vectors at
// hand, and so is short.
#pragma once

#include "arpack/locked_basis.hpp"

namespace fockspace::arpack {

// For each locked eigenvalue, how far it moves if that is more than the tolerance explains, and else 0.
// Infinite if the search finds nothing at all.
std::vector<double> excessiveDrifts(const Transformation& op, const LockedBasis& locked,
                                    const Settings& settings);

}  // namespace fockspace::arpack
