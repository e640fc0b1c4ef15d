// A Hermitian operator applied to `simd::blockWidth` vectors in one pass. Their entries for one state lie
// side by side, so an element of the stored matrix costs one load and one multiplication for all of them.
#pragma once

#include "kernels/kernel_candidate.hpp"
#include "simd/matrix_routines.hpp"

namespace fockspace {

// As a LinearMap it is real and symmetric, on all the doubles of a block.
class BlockOperator final : public LinearMap {
 public:
  // The problem must be square and Hermitian.
  BlockOperator(const KernelProblem& problem, const Context& context);

  // For rows of this mean length.
  static double bytes(double dim, double rowLength, bool isComplex);

  std::size_t dim() const { return dim_; }
  bool hasComplexVectors() const { return parts_ == 2; }
  // A rough count of processor cycles for one pass.
  double cycles() const { return 1.5 * parts_ * (elements_ + 3.0 * dim_); }

  std::size_t rows() const override { return dim_ * parts_ * simd::blockWidth; }
  std::size_t cols() const override { return rows(); }
  bool isComplex() const override { return false; }
  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return applyAround(x, y, {update.scale, 0, update.shift, update.keep}, context);
  }
  // The origin is taken off the diagonal first, so that a large constant costs no digits.
  double applyAround(const double* x, double* y, const simd::BlockUpdate& update,
                     const Context& context) const;

  // Between a block and ordinary vectors that follow one another in memory.
  void interleave(const double* vectors, double* block, const Context& context) const;
  void separate(const double* block, double* vectors, const Context& context) const;

  // What simd::SlicedRows points to.
  struct Chunk {
    std::vector<std::uint32_t> order, lengths, sources;
    std::vector<std::uint16_t> codes;
    std::vector<double> diagonal, values;
  };

 private:
  template <typename Visit>
  void forEachDouble(const Context& context, Visit visit) const;

  std::size_t dim_, parts_, lookahead_, elements_ = 0;
  const simd::MatrixRoutines& routines_;
  std::vector<Chunk> chunks_;
};

}  // namespace fockspace
