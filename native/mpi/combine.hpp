// The reductions of World::combineAll, for each type of element.
#pragma once

#include "mpi/world.hpp"

namespace fockspace::mpi {

// A NaN wins every comparison. `*overflowed` is set if a sum of integers leaves the range of T.
template <typename T>
World::Combine combination(Communicator::Reduction reduction, bool* overflowed = nullptr) {
  using enum Communicator::Reduction;
  return [=](void* totals, const void* terms, std::size_t count) {
    const auto total = static_cast<T*>(totals);
    const auto term = static_cast<const T*>(terms);
    for (std::size_t k = 0; k < count; ++k) {
      if (reduction != sum) {
        const bool isNaN = term[k] != term[k];
        const bool isBeyond = reduction == min ? term[k] < total[k] : term[k] > total[k];
        if (isNaN || isBeyond) total[k] = term[k];
      } else if constexpr (std::is_integral_v<T>) {
        *overflowed |= __builtin_add_overflow(total[k], term[k], &total[k]);
      } else {
        total[k] += term[k];
      }
    }
  };
}

}  // namespace fockspace::mpi
