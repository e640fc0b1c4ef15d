// Chooses the window of a filter. A plain Lanczos run from a random block gives the ends of the spectrum. Its
// Ritz values and weights are a quadrature of the density of states, which tells how far a number of states
// reach. An error of that estimate costs time only.
#pragma once

#include <functional>

#include "solvers/interior/window_filter.hpp"

namespace fockspace {

// How many states are wanted, and how many the window around them should hold.
struct WindowSize {
  double wanted, held;
};

// An energy beyond the spectrum gives a window at its end. `afterPass` is called after each pass of H.
Window surveyWindow(const BlockOperator& hamiltonian, double energy, WindowSize size, std::uint64_t seed,
                    const std::function<void()>& afterPass, const Context& context);

}  // namespace fockspace
