#pragma once

#include "linalg/blas_scope.hpp"

namespace fockspace {

// body(task) for every task, where the body calls BLAS or LAPACK. Where callers take turns, a BlasScope
// may wait, which only the job's own thread can do.
template <typename Body>
void parallelBlas(const Context& context, std::size_t tasks, Body body) {
  const auto run = [&](std::size_t task, int) {
    const BlasScope scope(context);
    body(task);
  };
  if (!BlasScope::takesTurns()) return context.parallelFor(tasks, run);
  for (std::size_t task = 0; task < tasks; ++task) {
    run(task, 0);
    context.checkpoint();
  }
}

}  // namespace fockspace
