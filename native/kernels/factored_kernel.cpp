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
                        step = shape.padded(1 + rows * cyclesPerTask / planned.cycles);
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

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    const std::size_t tile = widest_ * routines_.lanes;
    std::vector<Buffer<double>> scratch(context.threads());
    return context.parallelSum(tasks_.size(), [&](std::size_t t, int worker) {
      if (!scratch[worker].data()) {
        scratch[worker] = Buffer<double>(2 * tile + widest_ + mostCombinations_ * routines_.lanes);
      }
      double* own = scratch[worker].data();
      const simd::TileJob job{x,
                              y,
                              update.scale,
                              update.shift,
                              update.keep,
                              own,
                              own + tile,
                              own + 2 * tile,
                              own + 2 * tile + widest_};
      return routines_.applyRows(blocks_[tasks_[t].block].plan, tasks_[t].begin, tasks_[t].end, job);
    });
  }

 private:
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
