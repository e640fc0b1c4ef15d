// BLAS on all the cores of a job. The ranges depend on the size alone, and so do the digits.
#pragma once

#include "linalg/parallel_blas.hpp"

namespace fockspace {

// body(begin, size) over [0, total) in ranges of `grain`.
template <typename Body>
void parallelBlasRanges(const Context& context, std::size_t total, std::size_t grain, Body body) {
  parallelBlas(context, (total + grain - 1) / grain,
               [&](std::size_t task) { body(task * grain, std::min(grain, total - task * grain)); });
}

}  // namespace fockspace
