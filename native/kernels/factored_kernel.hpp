// The matrix-free kernel. With vectors as blocks X[row][column], each product A ⊗ B acts as Y += A X Bᵀ:
// A adds whole rows, and B is a small sparse matrix applied to a transposed tile of rows.
// Each task owns its rows of Y.
#pragma once

#include "kernels/block_planner.hpp"
#include "kernels/kernel.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// The layouts must have the same cut. `transposedTerms` is the transpose of the operator.
std::shared_ptr<const Kernel> factoredKernel(const Terms& transposedTerms, const Space& space,
                                             const Layout& from, const Layout& to, bool isComplex,
                                             const simd::Routines& routines, const Context& context);
std::shared_ptr<const Kernel> factoredKernel(const Factorization& factors, const Layout& from,
                                             const Layout& to, bool isComplex, const simd::Routines& routines,
                                             const Context& context);

// The terms that a part of the kernel leaves out of one block of y.
struct AbsentTerms {
  std::size_t offset, width;  // of the block's rows in y, in doubles
  std::vector<AbsentProduct> products;
};

// The kernel between some rows of x and some rows of y. What is absent points into its tables.
struct FactoredPart {
  std::shared_ptr<const Kernel> kernel;
  std::vector<AbsentTerms> absent;
};

FactoredPart factoredPart(const Terms& transposedTerms, const Space& space, HeldRows x, HeldRows y,
                          bool isComplex, const simd::Routines& routines, const Context& context);

}  // namespace fockspace
