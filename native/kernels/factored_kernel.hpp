// The matrix-free kernel. With vectors as blocks X[row][column], each product A ⊗ B acts as Y += A X Bᵀ:
// A adds whole rows, and B is a small sparse matrix applied to a transposed tile of rows.
// Each task owns its rows of Y.
#pragma once

#include "kernels/block_planner.hpp"
#include "kernels/kernel.hpp"
#include "kernels/spare_buffer.hpp"
#include "simd/routines.hpp"

namespace fockspace {

// The terms that a part of the kernel leaves out of one block of y.
struct AbsentTerms {
  std::size_t offset, width;  // of the block's rows in y, in doubles
  std::vector<AbsentProduct> products;
};

// Between some rows of x and some rows of y.
class FactoredKernel final : public Kernel {
 public:
  FactoredKernel(const Factorization& factors, HeldRows x, HeldRows y, bool isComplex,
                 const simd::Routines& routines, const Context& context);

  // They point into its tables.
  std::vector<AbsentTerms> takeAbsent();

  // For one application. Null without symmetries.
  template <typename Real>
  const simd::Rearrangement* rearrangements(const Context& context) const {
    return images_ ? images_->rearrangements<Real>(context) : nullptr;
  }

  std::size_t bytes() const override { return bytes_; }
  double cycles() const override { return cycles_; }
  bool takesFloats() const override { return true; }
  double apply(const double* x, double* y, const Update& update, const Context& context) const override;
  double applyToFloats(const float* x, float* y, const Update& update, const Context& context) const override;

  // Takes the result row by row, by their numbers through all blocks.
  template <typename Real>
  struct Receiver {
    // Where y has these rows one after another, or null.
    virtual Real* placeOf(std::size_t firstRow, std::size_t endRow) const = 0;
    // Gets scale H x + shift x for a row without a place. Returns its part of Re <x|y>.
    virtual double receive(std::size_t row, const Real* values) const = 0;
  };
  template <typename Real>
  double applyFor(const Receiver<Real>& receiver, const Real* x, const Update& update,
                  const Context& context) const;

 private:
  struct Task {
    std::size_t block, begin, end;
    std::size_t firstRowOfBlock;
  };

  void addTasks(std::size_t block, std::size_t firstRow, TileShape shape);
  template <typename Real>
  simd::TileJob<Real> jobFor(const Real* x, const Update& update, double* scratch) const;
  template <typename Real>
  double sumOverTasks(const Real* x, const Update& update, const Context& context, auto run) const;
  template <typename Real>
  double applyTo(const Real* x, Real* y, const Update& update, const Context& context) const;

  const simd::Routines& routines_;
  const RowImages* images_;
  std::span<const std::uint32_t> neededWidths_;
  std::vector<PlannedBlock> blocks_;
  std::vector<Task> tasks_;
  std::size_t widest_ = 0, widestSource_ = 0, mostCombinations_ = 0, bytes_ = 0;
  double cycles_ = 0;
  std::optional<SpareBuffer> scratch_;
};

// The layouts must have the same cut. `transposedTerms` is the transpose of the operator.
std::shared_ptr<const Kernel> factoredKernel(const Terms& transposedTerms, const Space& space,
                                             const Layout& from, const Layout& to, bool isComplex,
                                             const simd::Routines& routines, const Context& context);

}  // namespace fockspace
