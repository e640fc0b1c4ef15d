// The states nearest to an energy, by block Lanczos on a polynomial of H that brings out a window around it
// (after Sierant, Lewenstein and Zakrzewski, PRL 125, 156601).
//
// A run from a random block finds the states in the order of their distance, but of each level at most as
// many copies as the block has vectors. After a run that found so many, its states are locked and another
// starts orthogonal to them, until one brings nothing nearer. The filter cannot tell the two sides of the
// centre apart, so H is diagonalized among the locked vectors. Where that leaves mixtures, their residuals
// point to the missing partners, and start a run of their own.
#pragma once

#include "kernels/block_operator.hpp"
#include "solvers/interior/nearest.hpp"
#include "solvers/interior/survey.hpp"

namespace fockspace {

// The window that takes the least memory, and the one that takes the least time.
WindowSize narrowWindow(double count);
WindowSize fastestWindow(double count, double dim);

NearestStates searchWindow(const BlockOperator& hamiltonian, const NearestRequest& request, WindowSize size,
                           const Context& context);

// The vectors that it keeps orthogonal. The basis must have more states than that.
double vectorsForWindowSearch(WindowSize size);

// The least memory, beyond the operator and the workspace of hermitianEigen for so many vectors. Clusters of
// very close levels take more, if there is more.
double windowSearchBytes(double dim, bool isComplex, WindowSize size);

}  // namespace fockspace
