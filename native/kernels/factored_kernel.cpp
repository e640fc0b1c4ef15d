#include "kernels/factored_kernel.hpp"

namespace fockspace {
namespace {

constexpr double cyclesPerTask = 1e5;

std::span<const Layout::Block> blocksOf(HeldRows held) {
  if (held.positions.size() == 0) return {};
  const auto& blocks = held.layout.blocks();
  return {std::ranges::upper_bound(blocks, held.positions.begin, {}, &Layout::Block::offset) - 1,
          std::ranges::lower_bound(blocks, held.positions.end, {}, &Layout::Block::offset)};
}

class FactoredKernel final : public Kernel {
 public:
  FactoredKernel(const Factorization& factors, HeldRows x, HeldRows y, bool isComplex,
                 const simd::Routines& routines, const Context& context)
      : Kernel(y.positions.size(), x.positions.size(), isComplex), routines_(routines) {
    const TileShape shape{routines.lanes, doublesPerElement()};
    const auto held = blocksOf(y);
    blocks_.resize(held.size());
    context.parallelFor(blocks_.size(), [&](std::size_t b, int worker) {
      GrowthGuard guard(context, "The tables of the operator", worker);
      blocks_[b] = planBlock(factors, held[b], x, y, shape, guard);
    });
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const PlannedBlock& planned = blocks_[b];
      cycles_ += planned.cycles;
      bytes_ += planned.tables.bytes();
      widest_ = std::max(widest_, shape.padded(planned.plan.width));
      std::size_t combinations = 0;
      for (std::size_t g = 0; g < planned.plan.own.groups.size; ++g) {
        combinations += planned.plan.own.groups.data[g].combinations;
      }
      mostCombinations_ = std::max(mostCombinations_, combinations);
      const std::size_t rows = planned.plan.rows,
                        step = shape.paddedForFloats(1 + rows * cyclesPerTask / planned.cycles);
      for (std::size_t row = 0; row < rows; row += step) {
        tasks_.push_back({b, row, std::min(rows, row + step)});
      }
    }
  }

  std::vector<AbsentTerms> takeAbsent() {
    std::vector<AbsentTerms> absent;
    for (PlannedBlock& block : blocks_) {
      if (!block.absent.empty())
        absent.push_back({block.plan.offset, block.plan.width, std::move(block.absent)});
    }
    return absent;
  }

  std::size_t bytes() const override { return bytes_; }
  double cycles() const override { return cycles_; }

  bool takesFloats() const override { return true; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return applyBy(routines_.applyRows, x, y, update, context);
  }
  double applyToFloats(const float* x, float* y, const Update& update,
                       const Context& context) const override {
    return applyBy(routines_.applyFloatRows, x, y, update, context);
  }

 private:
  template <typename Real>
  double applyBy(auto applyRows, const Real* x, Real* y, const Update& update, const Context& context) const {
    const std::size_t height = routines_.lanes * sizeof(double) / sizeof(Real), tile = widest_ * height;
    std::vector<Buffer<Real>> scratch(context.threads());
    return context.parallelSum(tasks_.size(), [&](std::size_t t, int worker) {
      if (!scratch[worker].data())
        scratch[worker] = Buffer<Real>(2 * tile + mostCombinations_ * height + widest_);
      simd::TileJob<Real> job{x,  y, Real(update.scale), Real(update.shift), Real(update.keep), {}, {},
                              {}, {}};
      job.tile = scratch[worker].data();
      job.sums = job.tile + tile;
      job.diagonalTable = job.sums + tile;
      job.spareRow = job.diagonalTable + mostCombinations_ * height;
      return applyRows(blocks_[tasks_[t].block].plan, tasks_[t].begin, tasks_[t].end, job);
    });
  }

  struct Task {
    std::size_t block, begin, end;
  };

  const simd::Routines& routines_;
  std::vector<PlannedBlock> blocks_;
  std::vector<Task> tasks_;
  std::size_t widest_ = 0, mostCombinations_ = 0, bytes_ = 0;
  double cycles_ = 0;
};

}  // namespace

std::shared_ptr<const Kernel> factoredKernel(const Terms& transposedTerms, const Space& space,
                                             const Layout& from, const Layout& to, bool isComplex,
                                             const simd::Routines& routines, const Context& context) {
  return factoredPart(transposedTerms, space, HeldRows::all(from), HeldRows::all(to), isComplex, routines,
                      context)
      .kernel;
}

std::shared_ptr<const Kernel> factoredKernel(const Factorization& factors, const Layout& from,
                                             const Layout& to, bool isComplex, const simd::Routines& routines,
                                             const Context& context) {
  return std::make_shared<FactoredKernel>(factors, HeldRows::all(from), HeldRows::all(to), isComplex,
                                          routines, context);
}

FactoredPart factoredPart(const Terms& transposedTerms, const Space& space, HeldRows x, HeldRows y,
                          bool isComplex, const simd::Routines& routines, const Context& context) {
  const Factorization factors(transposedTerms, space, y.layout.cut(), &x.layout == &y.layout);
  const auto kernel = std::make_shared<FactoredKernel>(factors, x, y, isComplex, routines, context);
  return {kernel, kernel->takeAbsent()};
}

}  // namespace fockspace
