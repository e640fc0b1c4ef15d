// A factored kernel for vectors that are in another order than its layouts, such as that of a view.
#pragma once

#include "basis/state_table.hpp"
#include "kernels/kernel.hpp"

namespace fockspace {

// The same product states as the caller orders them and as the kernel does.
struct Orders {
  const StateTable &outer, &inner;
};

constexpr std::size_t mostReorderedStates = std::size_t(1) << 31;

// For that many elements of x and y together.
KernelCost reorderingCost(double elements, bool isComplex);

std::shared_ptr<const Kernel> reorderedKernel(std::shared_ptr<const Kernel> inner, Orders from, Orders to,
                                              const Context& context);

}  // namespace fockspace
