// A basis keeps its vectors when its open bosons get more room, even if the space thereby becomes wide.
#pragma once

#include "basis/basis.hpp"

namespace fockspace {

// The vectors of `narrow`, in their order, on the space of `wide`, which must be the same basis otherwise.
std::shared_ptr<const Basis> widenedBasis(std::shared_ptr<const Basis> narrow,
                                          std::shared_ptr<const Basis> wide);

}  // namespace fockspace
