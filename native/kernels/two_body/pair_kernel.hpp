// Dense two-body terms without a good cut, such as those of a Landau level or of the SYK model. With N
// particles, c†(p) c(q) = Σ_r c†(p) c†(r) c(r) c(q) / (N - 1), so that H = constant + Σ V(a, b) A†(a) A(b)
// over pairs of modes. V is block diagonal, in families of pairs. The lines A(b) x of intermediates.hpp are
// gathered, multiplied by the block of their family, and scattered back.
//
// That goes in waves. The products of a wave are computed side by side, and then each thread adds those that
// belong to its rows of y, in a fixed order. So the digits do not depend on the threads.
#pragma once

#include "kernels/kernel_candidate.hpp"
#include "kernels/two_body/two_body_kernel.hpp"

namespace fockspace {

// The kernel takes a layout of its own. Nothing unless all states have the same number of particles, 2 or
// more.
std::optional<KernelCandidate> pairCandidate(TwoBodyProblem problem, const Context& context);

// No pair kernel takes fewer cycles.
double fewestPairCycles(const Layout& layout);

}  // namespace fockspace
