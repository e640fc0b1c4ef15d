// A Krylov space holds one copy of each eigenvalue, apart from what rounding adds. So we lock what a search
// has found and search the rest of the space from a new start, until nothing better turns up.
#pragma once

#include "arpack/locked_basis.hpp"

namespace fockspace::arpack {

// Adds the `count` eigenvalues that `rule` wants most to the basis. Returns false at the iteration limit.
bool collect(const Transformation& op, LockedBasis& locked, const Settings& settings, Rule rule,
             std::size_t count);

// Whether LAPACK can stand in where ARPACK is not to be relied on. Collective.
bool canDiagonalizeWhole(const Transformation& op);

}  // namespace fockspace::arpack
