// Cheap checks, on random vectors, of operators whose entries we cannot see.
#pragma once

#include "arpack/space.hpp"

namespace fockspace::arpack {

// |A x| for a random x of unit norm: the root mean square of the singular values. 1 if A is absent.
double typicalGain(const Apply& a, const Space& space);

// |<x|A y> - <A x|y>| for random x and y, in units of the usual size of either term.
double probeAsymmetry(const Apply& a, const Space& space);

// Throws unless the problem's `inverse` solves the linear system of its mode.
void checkInverse(const Problem& problem, double tolerance, const Context& context);

}  // namespace fockspace::arpack
