// What the hybridization expansion (Gull et al., RMP 83, 349) is given, and what it returns.
// A flavor is a row of G, spin · norb + orbital, and also the bit of a Fock state.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace fockspace::cthyb {

using Complex = std::complex<double>;

constexpr int maxFlavors = 14;

// In compressed rows, on all Fock states.
struct FockOperator {
  std::vector<std::uint32_t> rowOffsets, columns;
  std::vector<Complex> values;
};

// The form that symmetry gives a Hermitian matrix. For each element, row after row: ±(c + 1) if that part of
// it is ± the component c, and 0 if it vanishes.
struct MatrixPattern {
  int flavors;
  std::vector<std::int32_t> realParts, imaginaryParts;
};

// Δ_c(z) = Σ_p weights[c · poles + p] / (z − poles[p])
struct PoleSum {
  std::vector<double> poles, weights;
};

struct Problem {
  double beta;
  std::size_t frequencyCount;
  bool isComplex;
  MatrixPattern pattern;
  bool hasParticleHoleSymmetry;
  PoleSum hybridization;
  FockOperator hamiltonian;  // levels and interaction
  // For each Fock state: its invariant subspace, and its orbit under the symmetries.
  std::vector<std::uint32_t> subspaces, orbits;
  std::vector<FockOperator> observables;
};

// The run ends at the first of these that it reaches. Those that are not given are infinite, and the error is
// 0.
struct Budget {
  double cycles, seconds, error;
  double seed, stream;
};

// Values with their standard errors. Complex ones are interleaved, and each part has its own error.
struct Measured {
  std::vector<double> values, errors;
};

struct Multiplet {
  int electrons;
  double energy;  // above the lowest
  int degeneracy;
};

struct Functions {
  // The levels are part of Σ here. G(τ) has 2 · frequencyCount + 1 points.
  Measured sigma, greens, greensInTime, sigmaMoments;
};

struct Response {
  Measured inFrequency, inTime;  // from 0 to the highest frequency, and to β/2
};

struct Diagnosis {
  bool isSegmentPicture, isWarm, isFrozen, missesStates, hasSign;
  double largestError;          // of Σ
  double largestRelativeError;  // of G
  double cycles, warmUpCycles, walkers, movesPerCycle, acceptance;
};

// Without `hasSign`, all but the sign is empty.
struct Result {
  Diagnosis diagnosis;
  Measured sign;
  Functions functions;
  Measured densityMatrix, observables, stateProbabilities, multipletProbabilities, orders, meanOrder;
  std::vector<Multiplet> multiplets;
  Response spin, charge;
};

}  // namespace fockspace::cthyb
