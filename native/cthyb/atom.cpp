#include "cthyb/atom.hpp"

#include <bit>

#include "linalg/dense_eigen.hpp"

namespace fockspace::cthyb {
namespace {

// Whether the operator gives zero, or else its sign.
int signOf(int op, std::uint32_t state) {
  const std::uint32_t bit = 1u << flavorOf(op);
  if (bool(state & bit) == isCreator(op)) return 0;
  return std::popcount(state & (bit - 1)) % 2 == 0 ? 1 : -1;
}

void findBlocks(AtomicLevels& atom, const std::vector<std::uint32_t>& subspaces) {
  atom.blocks.resize(*std::ranges::max_element(subspaces) + 1, {0, 0, 0});
  for (const std::uint32_t block : subspaces) {
    atom.blockOfFock.push_back(int(block));
    atom.placeOfFock.push_back(atom.blocks[block].dim++);
  }
  int first = 0;
  for (auto& block : atom.blocks) {
    block.first = std::exchange(first, first + block.dim);
    atom.largestDim = std::max(atom.largestDim, block.dim);
  }
  atom.fockStates.resize(subspaces.size());
  atom.targets.assign(atom.blocks.size() * 2 * atom.flavors, -1);
  for (std::uint32_t state = 0; state < subspaces.size(); ++state) {
    const int block = atom.blockOfFock[state], start = atom.blocks[block].first;
    atom.fockStates[start + atom.placeOfFock[state]] = state;
    if (atom.spinOf(state) != atom.spinOf(atom.fockStates[start])) atom.conservesSpin = false;
    for (int op = 0; op < 2 * atom.flavors; ++op) {
      if (signOf(op, state) == 0) continue;
      const int reached = atom.blockOfFock[state ^ 1u << flavorOf(op)];
      auto& target = atom.targets[block * 2 * atom.flavors + op];
      if (target >= 0 && target != reached)
        throw Error("INTERNAL", "An operator splits a block of the atom.");
      target = std::int16_t(reached);
    }
  }
}

// Counts energies from the lowest, and groups them.
void findMultiplets(AtomicLevels& atom) {
  const auto [lowest, highest] = std::ranges::minmax(atom.energies);
  for (double& energy : atom.energies) energy -= lowest;
  for (auto& block : atom.blocks) block.lowest = atom.energies[block.first];

  const auto key = [&](int k) { return std::pair(std::popcount(atom.fockStates[k]), atom.energies[k]); };
  std::vector<int> order(atom.energies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, key);
  atom.multipletOf.resize(order.size());
  auto& multiplets = atom.multiplets;
  for (const int k : order) {
    const auto [electrons, energy] = key(k);
    if (multiplets.empty() || multiplets.back().electrons != electrons ||
        energy - multiplets.back().energy > 1e-9 * (highest - lowest)) {
      multiplets.push_back({electrons, energy, 0});
    }
    ++multiplets.back().degeneracy;
    atom.multipletOf[k] = int(multiplets.size()) - 1;
  }

  for (int b = 0; b < int(atom.blocks.size()); ++b) {
    const double top = atom.energies[atom.blocks[b].first + atom.blocks[b].dim - 1];
    for (int op = 0; op < 2 * atom.flavors; ++op) {
      if (const int target = atom.target(b, op); target >= 0)
        atom.largestTransition = std::max(atom.largestTransition, top - atom.blocks[target].lowest);
    }
  }
}

}  // namespace

int AtomicLevels::electronsOf(int block) const { return std::popcount(fockStates[blocks[block].first]); }

double AtomicLevels::spinOf(std::uint32_t fockState) const {
  return 0.5 * std::popcount(fockState) - std::popcount(fockState >> flavors / 2);
}

template <typename Scalar>
Atom<Scalar>::Atom(const Problem& problem, const Context& context) : tick_(problem.beta / ticksPerBeta) {
  flavors = problem.pattern.flavors;
  beta = problem.beta;
  findBlocks(*this, problem.subspaces);
  layOutMatrices(context);
  for (int block = 0; block < int(blocks.size()); ++block) diagonalize(block, problem.hamiltonian, context);
  context.parallelFor(blocks.size(), [&](std::size_t block, int) { rotateOperators(int(block)); });
  findMultiplets(*this);
  for (const Block& block : blocks) {
    for (int k = 0; k < block.dim; ++k)
      excitations_.insert(excitations_.end(), algebra_.width, energies[block.first + k] - block.lowest);
  }
  excitations_.resize(excitations_.size() + padded(1));
}

template <typename Scalar>
void Atom<Scalar>::layOutMatrices(const Context& context) {
  std::size_t size = 0;
  const auto place = [&](int rows, int cols) {
    if (rows > 1) size += -size % padded(1);
    return std::exchange(size, size + std::size_t(strideOf(rows)) * cols);
  };
  for (int b = 0; b < int(blocks.size()); ++b) {
    const int dim = blocks[b].dim;
    for (int op = 0; op < 2 * flavors; ++op)
      operatorAt_.push_back(target(b, op) < 0 ? 0 : place(blocks[target(b, op)].dim, dim));
    eigenvectorsAt_.push_back(place(dim, dim));
    if (!conservesSpin) spinAt_.push_back(place(dim, dim));
  }
  context.reserve(double(size) * sizeof(Scalar), "The table of the impurity's operators").keepUntilJobEnds();
  matrices_.resize(size);
}

template <typename Scalar>
void Atom<Scalar>::diagonalize(int block, const FockOperator& hamiltonian, const Context& context) {
  const int dim = blocks[block].dim;
  std::vector<Scalar> matrix(dim * dim);
  for (int row = 0; row < dim; ++row) {
    const std::uint32_t state = fockStates[blocks[block].first + row];
    for (std::size_t k = hamiltonian.rowOffsets[state]; k < hamiltonian.rowOffsets[state + 1]; ++k) {
      const std::uint32_t other = hamiltonian.columns[k];
      if (blockOfFock[other] == block)
        matrix[placeOfFock[other] * dim + row] = narrowed<Scalar>(hamiltonian.values[k]);
    }
  }
  if (dim == 1) {
    energies.push_back(std::real(std::exchange(matrix[0], 1)));
  } else {
    const auto values =
        hermitianEigen(reinterpret_cast<double*>(matrix.data()), dim, isComplex<Scalar>, true, context);
    energies.insert(energies.end(), values.begin(), values.end());
  }
  for (int k = 0; k < dim; ++k)
    std::copy_n(&matrix[k * dim], dim, &matrices_[eigenvectorsAt_[block] + k * strideOf(dim)]);
}

// The matrices of the annihilators on this block, those of their adjoints, and that of Sz.
template <typename Scalar>
void Atom<Scalar>::rotateOperators(int block) {
  const int dim = blocks[block].dim;
  const std::uint32_t* states = &fockStates[blocks[block].first];
  Array<Scalar> image(room()), column(room());
  // column = conj(U† image), for the eigenvectors U of a block; `image` holds the conjugate too.
  const auto project = [&](int onto) {
    const int rows = blocks[onto].dim;
    if (rows == 1) {
      column[0] = image[0];
    } else {
      algebra_.multiplyTransposed(eigenvector(onto, 0), strideOf(rows), rows, rows, image.data(),
                                  column.data());
    }
  };
  for (int k = 0; k < dim; ++k) {
    const Scalar* vector = eigenvector(block, k);
    for (int op = 0; op < 2 * flavors; op += 2) {
      const int reached = target(block, op);
      if (reached < 0) continue;
      const int rows = blocks[reached].dim;
      std::fill_n(image.begin(), rows, 0);
      for (int i = 0; i < dim; ++i) {
        if (const double sign = signOf(op, states[i]); sign != 0)
          image[placeOfFock[states[i] ^ 1u << flavorOf(op)]] = sign * conjugate(vector[i]);
      }
      project(reached);
      for (int row = 0; row < rows; ++row) {
        matrices_[operatorAt_[block * 2 * flavors + op] + k * strideOf(rows) + row] = conjugate(column[row]);
        matrices_[operatorAt_[reached * 2 * flavors + adjointOf(op)] + row * strideOf(dim) + k] = column[row];
      }
    }
    if (conservesSpin) continue;
    for (int i = 0; i < dim; ++i) image[i] = spinOf(states[i]) * conjugate(vector[i]);
    project(block);
    for (int row = 0; row < dim; ++row)
      matrices_[spinAt_[block] + k * strideOf(dim) + row] = conjugate(column[row]);
  }
}

template class Atom<double>;
template class Atom<Complex>;

}  // namespace fockspace::cthyb
