// When a kernel for dense two-body terms applies, and which of the two.
#pragma once

#include "kernels/kernel_candidate.hpp"

namespace fockspace {

std::optional<KernelCandidate> offerTwoBody(const KernelProblem& problem, KernelUse use,
                                            const Context& context);

}  // namespace fockspace
