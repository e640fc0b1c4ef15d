// The factored kernel within a symmetric basis. It unfolds x into the kept rows, computes the columns of them
// that the basis holds, and folds those into y.
#pragma once

#include "basis/orbit_layout.hpp"
#include "kernels/kernel_candidate.hpp"

namespace fockspace {

std::optional<KernelCandidate> offerSymmetric(const KernelProblem& problem, KernelUse use,
                                              const Context& context);

}  // namespace fockspace
