#include "kernels/factored_kernel.hpp"

namespace fockspace {
namespace {

constexpr double cyclesPerTask = 1e5;

// A block of which y holds and needs some rows, and the number of the first that it holds, through all
// blocks.
struct WantedRows {
  const Layout::Block* block;
  std::size_t firstRow;
};

std::vector<WantedRows> wantedRowsOf(HeldRows y) {
  std::vector<WantedRows> wanted;
  std::size_t endRow = 0;
  for (const Layout::Block& block : y.layout.blocks()) {
    const std::size_t firstRow = std::exchange(endRow, endRow + block.rows.size()),
                      columns = block.columns.size();
    const std::size_t begin = std::max(block.offset, y.positions.begin);
    if (begin >= std::min(block.offset + block.rows.size() * columns, y.positions.end)) continue;
    if (!y.neededWidths.empty() && y.neededWidths[endRow - 1] == 0) continue;
    wanted.push_back({&block, firstRow + (begin - block.offset) / columns});
  }
  return wanted;
}

double applyRows(const simd::Routines& routines, const simd::BlockPlan& plan, std::size_t begin,
                 std::size_t end, const simd::TileJob<double>& job) {
  return routines.applyRows(plan, begin, end, job);
}

double applyRows(const simd::Routines& routines, const simd::BlockPlan& plan, std::size_t begin,
                 std::size_t end, const simd::TileJob<float>& job) {
  return routines.applyFloatRows(plan, begin, end, job);
}

template <typename Real>
std::size_t tileHeight(const simd::Routines& routines) {
  return routines.lanes * sizeof(double) / sizeof(Real);
}

}  // namespace

FactoredKernel::FactoredKernel(const Factorization& factors, HeldRows x, HeldRows y, bool isComplex,
                               const simd::Routines& routines, const Context& context)
    : Kernel(y.positions.size(), x.positions.size(), isComplex),
      routines_(routines),
      images_(x.images),
      neededWidths_(y.neededWidths) {
  const TileShape shape{routines.lanes, doublesPerElement()};
  const std::vector<WantedRows> wanted = wantedRowsOf(y);
  blocks_.resize(wanted.size());
  context.parallelFor(blocks_.size(), [&](std::size_t b, int worker) {
    GrowthGuard guard(context, "The tables of the operator", worker);
    blocks_[b] = planBlock(factors, *wanted[b].block, x, y, shape, guard);
  });
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    const PlannedBlock& planned = blocks_[b];
    cycles_ += planned.cycles;
    bytes_ += planned.tables.bytes();
    widest_ = std::max(widest_, shape.padded(planned.plan.width));
    for (const auto& channel : std::span(planned.plan.rowChannels.data, planned.plan.rowChannels.size))
      widestSource_ = std::max(widestSource_, channel.sourceWidth);
    std::size_t combinations = 0;
    for (std::size_t g = 0; g < planned.plan.own.groups.size; ++g) {
      combinations += planned.plan.own.groups.data[g].combinations;
    }
    mostCombinations_ = std::max(mostCombinations_, combinations);
    addTasks(b, wanted[b].firstRow, shape);
  }
  const std::size_t tiles = neededWidths_.empty() ? 2 : 3;
  scratch_.emplace((tiles * widest_ + mostCombinations_) * shape.lanes + widest_ + widestSource_);
}

// Of about equal work, so that a thread meets the part of the vectors that it has in other loops.
void FactoredKernel::addTasks(std::size_t block, std::size_t firstRow, TileShape shape) {
  const simd::BlockPlan& plan = blocks_[block].plan;
  const std::size_t height = 2 * shape.lanes;
  const std::size_t rowsPerTask =
      shape.paddedForFloats(1 + plan.rows * cyclesPerTask / blocks_[block].cycles);
  for (std::size_t begin = 0, end = 0, work = 0; end < plan.rows;) {
    end = std::min(plan.rows, end + height);
    work += height * (neededWidths_.empty() ? plan.width : neededWidths_[firstRow + end - 1]);
    if (work > 0 && end < plan.rows && 4 * work < 3 * rowsPerTask * plan.width) continue;
    if (work > 0) tasks_.push_back({block, begin, end, firstRow});
    begin = end;
    work = 0;
  }
}

std::vector<AbsentTerms> FactoredKernel::takeAbsent() {
  std::vector<AbsentTerms> absent;
  for (PlannedBlock& block : blocks_) {
    if (!block.absent.empty())
      absent.push_back({block.plan.offset, block.plan.width, std::move(block.absent)});
  }
  return absent;
}

// In a symmetric basis, its y is room for the rows of a tile.
template <typename Real>
simd::TileJob<Real> FactoredKernel::jobFor(const Real* x, const Update& update, double* scratch) const {
  const auto take = [&](std::size_t doubles) {
    return reinterpret_cast<Real*>(std::exchange(scratch, scratch + doubles));
  };
  simd::TileJob<Real> job{x, {}, Real(update.scale), Real(update.shift), Real(update.keep), {}, {}, {}, {}};
  job.tile = take(widest_ * routines_.lanes);
  job.sums = take(widest_ * routines_.lanes);
  job.diagonalTable = take(mostCombinations_ * routines_.lanes);
  job.y = take(neededWidths_.empty() ? 0 : widest_ * routines_.lanes);
  job.spareRow = take(widest_);
  job.sourceRow = take(widestSource_);
  return job;
}

// Σ run(task, job)
template <typename Real>
double FactoredKernel::sumOverTasks(const Real* x, const Update& update, const Context& context,
                                    auto run) const {
  const simd::Rearrangement* orders = rearrangements<Real>(context);
  std::vector<std::optional<SpareBuffer::Loan>> scratch(context.threads());
  return context.parallelSum(tasks_.size(), [&](std::size_t t, int worker) {
    const bool isFirstTask = !scratch[worker];
    if (isFirstTask) scratch[worker].emplace(*scratch_);
    simd::TileJob<Real> job = jobFor(x, update, scratch[worker]->data());
    job.rearrangements = orders;
    // An application that overflowed may have left it NaN.
    if (isFirstTask) std::fill_n(job.spareRow, widest_, 0);
    return run(tasks_[t], job);
  });
}

template <typename Real>
double FactoredKernel::applyTo(const Real* x, Real* y, const Update& update, const Context& context) const {
  return sumOverTasks(x, update, context, [&](const Task& task, simd::TileJob<Real>& job) {
    job.y = y;
    return applyRows(routines_, blocks_[task.block].plan, task.begin, task.end, job);
  });
}

double FactoredKernel::apply(const double* x, double* y, const Update& update, const Context& context) const {
  return applyTo(x, y, update, context);
}

double FactoredKernel::applyToFloats(const float* x, float* y, const Update& update,
                                     const Context& context) const {
  return applyTo(x, y, update, context);
}

template <typename Real>
double FactoredKernel::applyFor(const Receiver<Real>& receiver, const Real* x, const Update& update,
                                const Context& context) const {
  const std::size_t height = tileHeight<Real>(routines_);
  return sumOverTasks(x, update, context, [&](const Task& task, simd::TileJob<Real>& job) {
    const auto& [block, begin, end, firstRow] = task;
    const simd::BlockPlan& plan = blocks_[block].plan;
    job.wantedWidths = &neededWidths_[firstRow];
    Real* const ownRoom = job.y;
    double sum = 0;
    for (std::size_t first = begin; first < end; first += height) {
      const std::size_t stop = std::min(end, first + height);
      Real* const place = receiver.placeOf(firstRow + first, firstRow + stop);
      job.y = place ? place : ownRoom;
      job.keep = place ? update.keep : 0;
      job.firstOfY = plan.offset + first * plan.width;
      job.wantedWidth = job.wantedWidths[stop - 1];
      const double dot = applyRows(routines_, plan, first, stop, job);
      if (place) sum += dot;
      for (std::size_t row = first; row < stop && !place; ++row)
        sum += receiver.receive(firstRow + row, ownRoom + (row - first) * plan.width);
    }
    return sum;
  });
}

template double FactoredKernel::applyFor(const Receiver<double>&, const double*, const Update&,
                                         const Context&) const;
template double FactoredKernel::applyFor(const Receiver<float>&, const float*, const Update&,
                                         const Context&) const;

std::shared_ptr<const Kernel> factoredKernel(const Terms& transposedTerms, const Space& space,
                                             const Layout& from, const Layout& to, bool isComplex,
                                             const simd::Routines& routines, const Context& context) {
  return std::make_shared<FactoredKernel>(Factorization(transposedTerms, space, to.cut(), &from == &to),
                                          HeldRows::all(from), HeldRows::all(to), isComplex, routines,
                                          context);
}

}  // namespace fockspace
