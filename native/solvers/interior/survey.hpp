// Chooses the window of a filter. A plain Lanczos run from a random block gives the ends of the spectrum. Its
// Ritz values and weights are a quadrature of the density of states, which tells how far a number of states
// reach. An error of that estimate costs time only.
#pragma once

#include <functional>

#include "solvers/interior/window_filter.hpp"

namespace fockspace {

// How many states a window should hold for `count` wanted ones.
double statesInWindow(double count);

// An energy beyond the spectrum gives a window at its end. `afterPass` is called after each pass of H.
Window surveyWindow(const BlockOperator& hamiltonian, double energy, std::size_t count, std::uint64_t seed,
                    const std::function<void()>& afterPass, const Context& context);

}  // namespace fockspace
