// A whole run: the tables, the warm-up, the measurements until the budget is spent, and their analysis.
#pragma once

#include "cthyb/problem.hpp"
#include "runtime/communicator.hpp"

namespace fockspace::cthyb {

// With `comm`, which may be null, all ranks make the same call and get the same result.
Result simulate(const Problem& problem, const Budget& budget, const Communicator* comm,
                const Context& context);

}  // namespace fockspace::cthyb
