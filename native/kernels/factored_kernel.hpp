// The matrix-free kernel. With vectors as blocks X[row][column], each product A ⊗ B acts as Y += A X Bᵀ:
// A adds whole rows, and B is a small sparse matrix applied to a transposed tile of rows.
// Each task owns its rows of Y.
#pragma once

#include "basis/layout.hpp"
#include "kernels/kernel.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// The layouts must have the same cut. `transposedTerms` is the transpose of the operator.
std::shared_ptr<const Kernel> factoredKernel(const Terms& transposedTerms, const Space& space,
                                             const Layout& from, const Layout& to, bool isComplex,
                                             const simd::Routines& routines, const Context& context);

}  // namespace fockspace
