#include "cthyb/model.hpp"

namespace fockspace::cthyb {
namespace {

using Swap = std::array<std::uint8_t, maxFlavors>;

std::vector<Swap> swapsOf(int orbitals) {
  Swap identity;
  std::iota(identity.begin(), identity.end(), 0);
  std::vector<Swap> swaps{identity};
  for (int a = 0; a < orbitals; ++a) {
    std::swap(swaps[0][a], swaps[0][orbitals + a]);
    for (int b = 0; b <= a && orbitals > 1; ++b) {
      Swap& swap = swaps.emplace_back(identity);
      std::swap(swap[a], swap[a == b ? orbitals + a : b]);
      std::swap(swap[orbitals + a], swap[orbitals + b]);
    }
  }
  return swaps;
}

}  // namespace

template <typename Scalar>
Model<Scalar>::Model(const Problem& problem, const Components& components, const Context& context)
    : problem(problem),
      components(components),
      atom(problem, context),
      delta(problem.beta, components, problem.hybridization),
      averages(problem, components, atom, context),
      partners(components.flavors),
      largestLine(components.flavors),
      swaps(swapsOf(components.flavors / 2)) {
  const int flavors = components.flavors;
  const auto labels = connectedFlavors(flavors, [&](int a, int b) { return delta.largest(a, b) > 0; });
  for (int a = 0; a < flavors; ++a) {
    for (int b = 0; b < flavors; ++b) {
      if (labels[a] != labels[b]) continue;
      largestLine[a] = std::max(largestLine[a], delta.largest(b, b));
      if (a == b) continue;
      partners[a].push_back(b);
      hasDiagonalBath = false;
    }
  }
  double total = 0;
  for (const auto& block : atom.blocks) {
    double sum = 0;
    for (int k = 0; k < block.dim; ++k)
      sum += std::exp(-problem.beta * (atom.energies[block.first + k] - block.lowest));
    blockSums.push_back(sum);
    cumulativeShares.push_back(total += sum * std::exp(-problem.beta * block.lowest));
  }
  for (double& share : cumulativeShares) share /= total;
}

template struct Model<double>;
template struct Model<Complex>;

}  // namespace fockspace::cthyb
