#include "kernels/two_body/species_kernel.hpp"

#include "kernels/two_body/species_tables.hpp"

namespace fockspace {
namespace {

// Offsets into a tile have 32 bits.
constexpr std::size_t longestSide = std::size_t(1) << 27;

struct SpeciesBlock {
  HalfMatrix onRows, onColumns;
  CrossLinks cross;
};

// Some rows or some columns of a block: as many as one pack of floats holds, or two.
struct Strip {
  std::size_t block, begin, end;
};

class SpeciesKernel final : public TwoBodyKernel, public MirroredKernel {
 public:
  SpeciesKernel(const TwoBodyProblem& problem, const SpeciesTerms& terms, double cycles,
                const Context& context)
      : TwoBodyKernel(problem, cycles),
        routines_(simd::lineRoutines(*problem.routines)),
        blocks_(problem.layout->blocks().size()),
        lineLength_(terms.cross().lineLength()),
        hasComplexRows_(terms.hasComplexRows()),
        hasExactParity_(terms.cross().hasExactParity()) {
    std::vector<double> lines = terms.cross().lines();
    const bool isSymmetric = terms.cross().isSymmetric(lines);
    lines_ = BothPrecisions(std::move(lines));
    context.parallelFor(3 * blocks_.size() + 1, [&](std::size_t task, int worker) {
      GrowthGuard guard(context, "The tables of the operator", worker);
      const std::size_t b = task / 3;
      if (b == blocks_.size()) {
        isMirrored_ = !isComplex() && hasExchangeSymmetry(*problem.operation, *problem.layout);
        return;
      }
      if (task % 3 == 0) blocks_[b].onRows = terms.rowMatrix(b, guard);
      if (task % 3 == 1) blocks_[b].cross = terms.crossLinks(b, isSymmetric, guard);
      if (task % 3 == 2) blocks_[b].onColumns = terms.columnMatrix(b, guard);
    });
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      addStrips(b, problem.layout->blocks()[b].rows.size(), height<float>(), rowStrips_);
      addStrips(b, widthOf(b), 2 * height<float>(), columnStrips_);
    }
  }

  std::size_t bytes() const override {
    std::size_t total = lines_.bytes();
    for (const SpeciesBlock& block : blocks_)
      total += block.onRows.bytes() + block.onColumns.bytes() + block.cross.bytes;
    return total;
  }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return applyTo(x, y, update, context);
  }
  double applyToFloats(const float* x, float* y, const Update& update,
                       const Context& context) const override {
    return applyTo(x, y, update, context);
  }

  const MirroredKernel* mirrored() const override { return isMirrored_ ? this : nullptr; }
  bool isOwnImage(std::size_t state) const override { return state % (widthOf(0) + 1) == 0; }
  void mirror(float* x, const Context& context) const override { copyTriangle(x, context); }
  void applyMirrored(const float* x, float* y, double shift, const Context& context) const override {
    applyTo(x, y, {1, shift, 0}, context, Part::lowerTriangle);
    copyTriangle(y, context);
  }
  void applyMirrored(const double* x, double* y, double shift, const Context& context) const override {
    applyTo(x, y, {1, shift, 0}, context, Part::lowerTriangle);
    copyTriangle(y, context);
  }

 private:
  // With a triangle, the rest of y is left with any numbers.
  enum class Part { whole, lowerTriangle };

  template <typename Real>
  void copyTriangle(Real* x, const Context& context) const {
    const std::size_t size = widthOf(0);
    context.parallelFor(columnStrips_.size(), [&](std::size_t task, int) {
      const auto [block, begin, end] = columnStrips_[task];
      for (std::size_t row = begin + 1; row < size; ++row) {
        for (std::size_t j = begin; j < std::min(end, row); ++j) x[j * size + row] = x[row * size + j];
      }
    });
  }

  template <typename Real>
  struct Tiles {
    Real *in, *second, *out, *couplings;
    Real* ownLines;  // not transposed
    Real* spareRow;  // for the lanes beyond the last row
  };

  std::size_t widthOf(std::size_t block) const {
    return problem_.layout->blocks()[block].columns.size() * problem_.parts();
  }
  std::size_t offsetOf(std::size_t block, std::size_t row) const {
    return problem_.layout->blocks()[block].offset * problem_.parts() + row * widthOf(block);
  }
  template <typename Real>
  std::size_t height() const {
    return routines_.lanes * sizeof(double) / sizeof(Real);
  }

  void addStrips(std::size_t block, std::size_t size, std::size_t step, std::vector<Strip>& strips) {
    for (std::size_t begin = 0; begin < size; begin += step)
      strips.push_back({block, begin, std::min(size, begin + step)});
    longestSide_ = std::max(longestSide_, size);
  }

  template <typename Real>
  double applyTo(const Real* x, Real* y, const Update& update, const Context& context,
                 Part part = Part::whole) const {
    std::vector<AlignedScratch> scratch = scratch_.take();
    scratch.resize(context.threads());
    const std::size_t step = height<Real>(), tile = longestSide_ * step, table = lineLength_ * step;
    const auto tilesOf = [&](int worker) -> Tiles<Real> {
      Real* room = scratch[worker].room<Real>(4 * tile + 2 * table + longestSide_);
      Real* rest = room + 4 * tile;  // a complex panel takes as many
      return {room, room + tile, room + 2 * tile, rest, rest + table, rest + 2 * table};
    };
    const Real scale = update.scale, shift = update.shift + update.scale * constant(), keep = update.keep;

    context.parallelFor(columnStrips_.size(), [&](std::size_t task, int worker) {
      const auto [b, begin, end] = columnStrips_[task];
      for (std::size_t first = begin; first < end; first += 2 * step) {
        const std::size_t at = offsetOf(b, 0) + first;
        simd::loopsFor<Real>(routines_).applyToPanel(
            blocks_[b].onRows.view<Real>(),
            {x + at, y + at, widthOf(b), std::min(2 * step, end - first), part == Part::whole ? 0 : first,
             scale, shift, keep, hasComplexRows_, tilesOf(worker).in});
      }
    });
    const double product = context.parallelSum(rowStrips_.size(), [&](std::size_t task, int worker) {
      const auto [b, begin, end] = rowStrips_[task];
      double sum = 0;
      for (std::size_t first = begin; first < end; first += step)
        sum += addTile({b, first, std::min(end, first + step)}, part, x, y, scale, tilesOf(worker));
      return sum;
    });
    scratch_.giveBack(std::move(scratch));
    return product;
  }

  // One link for each lane of a tile. A lane without any has the line 0.
  template <typename Real>
  struct Batch {
    const Real *sources[simd::tallestTile], *lines[simd::tallestTile];
    std::size_t taken[simd::tallestTile] = {};  // of each row's links
  };

  // The next link of each row that has this parity and comes from this block. False if there is none.
  template <typename Real>
  bool advance(Batch<Real>& batch, std::span<const CrossLinks::Row> rows, bool isOdd, std::size_t from,
               const Real* x) const {
    std::ranges::fill(batch.sources, x + offsetOf(from, 0));
    std::ranges::fill(batch.lines, lines_.data<Real>());
    bool hasAny = false;
    for (std::size_t lane = 0; lane < rows.size(); ++lane) {
      const auto& links = rows[lane].links[isOdd];
      if (batch.taken[lane] == links.size() || links[batch.taken[lane]].block != from) continue;
      const CrossLinks::Link& link = links[batch.taken[lane]++];
      batch.sources[lane] += link.row * widthOf(from);
      batch.lines[lane] += link.line * lineLength_;
      hasAny = true;
    }
    return hasAny;
  }

  // Steps 2 and 3. Returns these rows' part of <x|y>.
  template <typename Real>
  double addTile(Strip strip, Part part, const Real* x, Real* y, Real scale, const Tiles<Real>& tiles) const {
    const simd::LineLoops<Real>& loops = simd::loopsFor<Real>(routines_);
    const SpeciesBlock& block = blocks_[strip.block];
    const auto rows = std::span(block.cross.rows).subspan(strip.begin, strip.end - strip.begin);
    const std::size_t width = widthOf(strip.block);
    const std::size_t lastRow = std::ranges::max_element(rows, {}, &CrossLinks::Row::position)->position;
    const std::size_t wanted = part == Part::whole ? width : lastRow + 1;
    Batch<Real> own, even, odd;
    Real* targets[simd::tallestTile];
    for (std::size_t lane = 0; lane < height<Real>(); ++lane) {
      const CrossLinks::Row& row = rows[std::min(lane, rows.size() - 1)];
      own.sources[lane] = x + offsetOf(strip.block, row.position);
      own.lines[lane] = sumOfLines(row.ownLines, tiles.ownLines + lane * lineLength_);
      targets[lane] = lane < rows.size() ? y + offsetOf(strip.block, row.position) : tiles.spareRow;
    }
    std::fill_n(tiles.spareRow, rows.size() < height<Real>() ? width : 0, 0);
    const auto couple = [&](const ColumnCouplings& channel, const Real* second) {
      for (const auto& [shape, list] : channel.general)
        loops.couple(list.upTo(wanted), tiles.couplings, tiles.in, tiles.out);
      for (const auto& [shape, list] : channel.symmetric)
        loops.coupleSymmetric(list.upTo(wanted), tiles.couplings, tiles.in, second, tiles.out);
    };

    loops.transposeRows(own.sources, width, tiles.in);
    simd::TileMatrix<Real> onColumns = block.onColumns.view<Real>();
    onColumns.rows = wanted;
    loops.applyToTile(onColumns, tiles.in, tiles.out);
    std::fill(tiles.out + wanted * height<Real>(), tiles.out + width * height<Real>(), 0);
    loops.transposeRows(own.lines, lineLength_, tiles.couplings);
    couple(*std::ranges::find(block.cross.channels, strip.block, &ColumnCouplings::sourceBlock), tiles.in);

    for (const ColumnCouplings& channel : block.cross.channels) {
      const std::size_t from = channel.sourceBlock;
      const bool takesBoth = channel.general.empty() && (hasExactParity_ || std::is_same_v<Real, float>);
      for (;;) {
        const bool hasEven = advance(even, rows, false, from, x);
        const bool hasOdd = (takesBoth || !hasEven) && advance(odd, rows, true, from, x);
        if (!hasEven && !hasOdd) break;
        const Batch<Real>& first = hasEven ? even : odd;
        loops.transposeRows(first.sources, widthOf(from), tiles.in);
        if (hasEven && hasOdd) {
          loops.transposeRows(odd.sources, widthOf(from), tiles.second);
          loops.transposeSums(even.lines, odd.lines, lineLength_, tiles.couplings);
        } else {
          loops.transposeRows(first.lines, lineLength_, tiles.couplings);
        }
        couple(channel, hasEven && hasOdd ? tiles.second : tiles.in);
      }
    }

    loops.addTransposed(tiles.out, wanted, scale, targets);
    double product = 0;
    for (std::size_t lane = 0; lane < rows.size(); ++lane)
      product += dot(own.sources[lane], targets[lane], wanted);
    return product;
  }

  template <typename Real>
  const Real* sumOfLines(const std::vector<std::uint32_t>& lines, Real* sum) const {
    std::fill_n(sum, lineLength_, 0);
    for (const std::uint32_t line : lines)
      std::transform(sum, sum + lineLength_, lines_.data<Real>() + line * lineLength_, sum, std::plus());
    return sum;
  }

  const simd::LineRoutines& routines_;
  std::vector<SpeciesBlock> blocks_;
  BothPrecisions lines_;
  std::size_t lineLength_, longestSide_ = 0;
  bool hasComplexRows_, hasExactParity_, isMirrored_ = false;
  std::vector<Strip> rowStrips_, columnStrips_;
  KeptScratch<std::vector<AlignedScratch>> scratch_;
};

}  // namespace

std::optional<KernelCandidate> speciesCandidate(const TwoBodyProblem& problem, const Context& context) {
  const auto terms = std::make_shared<const SpeciesTerms>(problem);
  const auto isTooLong = [](const Layout::Block& block) {
    return std::max(block.rows.size(), block.columns.size()) > longestSide;
  };
  if (terms->cross().columnModes().size() > CrossTerms::mostColumnModes ||
      std::ranges::any_of(problem.layout->blocks(), isTooLong))
    return std::nullopt;
  const KernelCost cost = terms->forecast(context);
  return KernelCandidate{cost, [=, &context]() -> SolverKernel {
                           return {std::make_shared<SpeciesKernel>(problem, *terms, cost.cycles, context),
                                   problem.layout};
                         }};
}

}  // namespace fockspace
