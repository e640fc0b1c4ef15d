// Dense two-body terms on two species, as species_terms.hpp divides them. With a vector as X[row][column]:
//
//   1. H(rows) is a sparse matrix, applied to panels of neighbouring columns.
//   2. H(columns) is another, applied to tiles of transposed rows.
//   3. Each row of a tile has links, one for each pq that leads to it. The k-th links of all its rows make a
//      tile of partner rows, and one of their lines of V. What is left is a one-body operator on the columns,
//      with other couplings in each lane. It goes through the states with one particle fewer (Harrison and
//      Zarrabian, Chem. Phys. Lett. 158, 393), for each of which it is a small dense matrix that fits the
//      registers. So hardly a product is taken that the matrix of H does not hold, and nothing is scattered.
//
// With a parity as in column_parity.hpp, an even line and an odd one fill different parts of that small
// matrix. So one pass takes a link of each kind.
#pragma once

#include "kernels/kernel_candidate.hpp"
#include "kernels/two_body/two_body_kernel.hpp"

namespace fockspace {

// The problem's layout must have a cut between species. Nothing if its tables cannot address that layout.
std::optional<KernelCandidate> speciesCandidate(const TwoBodyProblem& problem, const Context& context);

}  // namespace fockspace
