// One search for the most wanted eigenvalues of OP outside the locked basis.
#pragma once

#include "arpack/locked_basis.hpp"

namespace fockspace::arpack {

struct Search {
  const Transformation& op;
  const LockedBasis& locked;
  const Settings& settings;
  Ranking ranking;
  std::size_t count;
  double leastScale;    // of OP: eigenvalues are resolved down to its rounding
  const double* start;  // absent: a random vector
  // The search ends empty-handed once none of these can be an eigenvalue and nothing else in sight precedes
  // the last locked one.
  std::vector<Complex> suspects;
  bool isLastTry = false;     // earlier ones have stalled, so take what ARPACK calls converged
  bool avoidsInside = false;  // whether to give up if the Ritz values surround 0
};

struct Findings {
  enum class Ending {
    exact,      // these are the most wanted eigenvalues, with all their copies
    converged,  // these include the most wanted eigenvalue
    stalled,    // these are eigenvalues
    cycling,    // nothing was found, and asking for one eigenvalue will do better
    inside,     // nothing was found, since the wanted eigenvalues lie inside the spectrum
    iterationLimit,
    exhausted,  // B has fewer independent directions than ncv
  };

  Ending ending;
  std::vector<Complex> thetas;
  std::vector<Vector> vectors;  // they span the invariant subspace
  bool hasBlindSpots = false;   // places of higher rank where an eigenvalue would not have come into sight
};

Findings searchByArnoldi(const Search& search);

// By diagonalizing all of OP, for a space too small to iterate in.
Findings searchDensely(const Search& search);
double denseSearchBytes(const Problem& problem);

}  // namespace fockspace::arpack
