// A few eigenpairs of A x = λ M x by ARPACK, each checked against that equation.
#pragma once

#include "arpack/problem.hpp"

namespace fockspace::arpack {

// What `solve` reserves. These two read only the size, the mode and the two flags of the problem.
double memoryNeeded(const Problem& problem, const Settings& settings);
// Throws if the problem is beyond ARPACK's integers or the memory.
void requireRoom(const Problem& problem, const Settings& settings, const Context& context);

Solution solve(const Problem& problem, const Settings& settings, const Context& context);

}  // namespace fockspace::arpack
