// The impurity without its bath, in the eigenbasis of its Hamiltonian. The Fock space falls into blocks, each
// of which an operator takes to at most one other. If all have one state, that is the segment picture.
#pragma once

#include "cthyb/small_algebra.hpp"
#include "runtime/context.hpp"

namespace fockspace::cthyb {

// Operators are numbered 2 · flavor for c, and 2 · flavor + 1 for c†.
constexpr int operatorOf(int flavor, bool isCreator) { return 2 * flavor + isCreator; }
constexpr int flavorOf(int op) { return op >> 1; }
constexpr bool isCreator(int op) { return op & 1; }
constexpr int adjointOf(int op) { return op ^ 1; }

// All that does not depend on whether the eigenvectors are real.
struct AtomicLevels {
  struct Block {
    double lowest;  // energy
    int dim;
    int first;  // where its eigenstates, in ascending order, start among all; likewise its Fock states
  };

  // Negative if the operator annihilates the block.
  int target(int block, int op) const { return targets[block * 2 * flavors + op]; }
  int electronsOf(int block) const;
  // Sz of a Fock state.
  double spinOf(std::uint32_t fockState) const;
  bool isDiagonal() const { return largestDim == 1; }

  int flavors, largestDim = 0;
  double beta;
  std::vector<Block> blocks;
  std::vector<std::int16_t> targets;
  std::vector<double> energies;           // of all eigenstates, above the lowest
  std::vector<std::uint32_t> fockStates;  // block after block
  std::vector<int> blockOfFock, placeOfFock;
  std::vector<Multiplet> multiplets;
  std::vector<int> multipletOf;  // each eigenstate
  double largestTransition = 0;  // the most that one operator changes the energy
  bool conservesSpin = true;
};

template <typename Scalar>
class Atom : public AtomicLevels {
 public:
  Atom(const Problem& problem, const Context& context);

  // y = op x, for x in a block that the operator does not annihilate. Returns |y|².
  double apply(int block, int op, const Scalar* x, Scalar* y) const {
    return multiply(matrixOf(block, op), blocks[target(block, op)].dim, blocks[block].dim, x, y);
  }
  const Scalar* matrixOf(int block, int op) const {
    return &matrices_[operatorAt_[block * 2 * flavors + op]];
  }

  // y = e^(−τ (H − lowest)) x
  void decay(int block, Tick ticks, const Scalar* x, Scalar* y) const {
    const Block& b = blocks[block];
    if (b.dim == 1) {
      y[0] = x[0];
    } else {
      algebra_.decay(ticks * tick_, &excitations_[SmallAlgebra<Scalar>::width * b.first], b.dim, x, y);
    }
  }

  // The amplitudes of the block's Fock states.
  void toFock(int block, const Scalar* x, Scalar* y) const {
    multiply(&matrices_[eigenvectorsAt_[block]], blocks[block].dim, blocks[block].dim, x, y);
  }
  const Scalar* eigenvector(int block, int state) const {
    return &matrices_[eigenvectorsAt_[block] + state * strideOf(blocks[block].dim)];
  }

  // y = Sz x, unless the blocks conserve it.
  void applySpin(int block, const Scalar* x, Scalar* y) const {
    multiply(&matrices_[spinAt_[block]], blocks[block].dim, blocks[block].dim, x, y);
  }

  // The length to allocate for a vector.
  int room() const { return padded(largestDim); }

 private:
  static constexpr int strideOf(int rows) { return rows == 1 ? 1 : padded(rows); }

  double multiply(const Scalar* matrix, int rows, int cols, const Scalar* x, Scalar* y) const {
    if (rows > 1) return algebra_.multiply(matrix, strideOf(rows), rows, cols, x, y);
    Scalar sum = matrix[0] * x[0];
    for (int j = 1; j < cols; ++j) sum += matrix[j] * x[j];
    y[0] = sum;
    return squared(sum);
  }

  void layOutMatrices(const Context& context);
  void diagonalize(int block, const FockOperator& hamiltonian, const Context& context);
  void rotateOperators(int block);

  SmallAlgebra<Scalar> algebra_;
  double tick_;
  Array<Scalar> matrices_;
  std::vector<std::size_t> operatorAt_, eigenvectorsAt_, spinAt_;
  Array<double> excitations_;  // above the lowest of the block
};

}  // namespace fockspace::cthyb
