// The tables that all walkers share.
#pragma once

#include <array>

#include "cthyb/atom.hpp"
#include "cthyb/hybridization_table.hpp"
#include "cthyb/local_averages.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
struct Model {
  Model(const Problem& problem, const Components& components, const Context& context);

  const Problem& problem;
  const Components& components;
  Atom<Scalar> atom;
  HybridizationTable<Scalar> delta;
  LocalAverages<Scalar> averages;

  // For each flavor: the others that Δ connects it to, and the largest of their lines.
  std::vector<std::vector<int>> partners;
  std::vector<double> largestLine;
  bool hasDiagonalBath = true;

  // Exchanges of flavors: all spins, the spins of one orbital, or two orbitals.
  std::vector<std::array<std::uint8_t, maxFlavors>> swaps;
  // Σ e^(−β(E − lowest)) for each block, and the running sum of the blocks' shares of the atom's Z.
  std::vector<double> blockSums, cumulativeShares;
};

}  // namespace fockspace::cthyb
