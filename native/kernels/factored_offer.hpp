// When the factored kernel applies, and which cut it takes.
#pragma once

#include "kernels/kernel_candidate.hpp"

namespace fockspace {

// Below this dimension, finding a cut and planning its blocks takes longer than it saves in a few
// applications.
constexpr std::size_t smallestFactored = 1500;

std::optional<KernelCandidate> offerFactored(const KernelProblem& problem, KernelUse use,
                                             const Context& context);

// The sector's own layout if it has that cut.
std::shared_ptr<const Layout> layoutWith(const Cut& cut, const Sector& sector, const Context& context);
// The target's layout with the cut that suits the operator.
std::shared_ptr<const Layout> tunedLayout(const KernelProblem& problem, const Context& context);

}  // namespace fockspace
