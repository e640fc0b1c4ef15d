#include "kernels/two_body/pair_kernel.hpp"

#include "kernels/two_body/pair_matrices.hpp"
#include "runtime/random.hpp"
#include "simd/line_routines.hpp"

namespace fockspace {
namespace {

using Line = Intermediates::Line;
using Sheet = Intermediates::Sheet;

// The products of a wave stay in the second-level caches until they are scattered.
constexpr std::size_t numbersPerBatch = 16384, batchesPerThread = 8;
constexpr std::size_t numbersPerTask = 16384;

// From profiles of Landau levels and the SYK model on a Zen 5.
constexpr double cyclesPerElement = 4, cyclesPerLine = 100, cyclesPerProduct = 0.6;
constexpr std::size_t sampledStates = 16;

// Longer rows make longer lines. But only the particles in the row modes spare products, which counts in a
// large family.
constexpr double rowLengthForSmallFamilies = 100, rowLengthForLargeFamilies = 40;
constexpr std::size_t largeFamily = 60;

std::size_t paddedLength(const Sheet& sheet, std::size_t parts) {
  return AlignedScratch::padded<float>(sheet.width * parts);
}

// Some rows of a sheet.
struct Batch {
  const Sheet* sheet;
  std::size_t begin, end;
};

// The lines of a batch after their multiplication, one after another.
struct Products {
  std::vector<Line> lines;
  AlignedScratch numbers;
};

struct Workspace {
  std::vector<Products> wave;
  std::vector<AlignedScratch> gathered;  // by worker
};

class PairKernel final : public TwoBodyKernel {
 public:
  PairKernel(const TwoBodyProblem& problem, const PairMatrices& pairs, double cycles, const Context& context)
      : TwoBodyKernel(problem, cycles),
        routines_(simd::lineRoutines(*problem.routines)),
        intermediates_(*problem.layout, problem.space, problem.charges, pairs.families(), context),
        matrices_(pairs.matrices()),
        matrixParts_(pairs.parts()),
        bytes_(intermediates_.bytes() + pairs.bytes()) {
    for (const Family& family : pairs.families()) familySizes_.push_back(family.size());
    for (const Sheet& sheet : intermediates_.sheets()) {
      const std::size_t step = std::max<std::size_t>(1, numbersPerBatch / numbersOfRow(sheet));
      for (std::size_t begin = 0; begin < sheet.rows->size(); begin += step)
        batches_.push_back({&sheet, begin, std::min(sheet.rows->size(), begin + step)});
    }
  }

  std::size_t bytes() const override { return bytes_ + batches_.size() * sizeof(Batch); }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    return isComplex() ? applyTo<2>(x, y, update, context) : applyTo<1>(x, y, update, context);
  }
  double applyToFloats(const float* x, float* y, const Update& update,
                       const Context& context) const override {
    return isComplex() ? applyTo<2>(x, y, update, context) : applyTo<1>(x, y, update, context);
  }

 private:
  std::size_t numbersOfRow(const Sheet& sheet) const {
    return familySizes_[sheet.family] * paddedLength(sheet, problem_.parts());
  }

  template <std::size_t parts, typename Real>
  double applyTo(const Real* x, Real* y, const Update& update, const Context& context) const {
    const std::size_t numbers = rows() * parts, threads = context.threads();
    const Real shift = update.shift + update.scale * constant(), keep = update.keep;
    context.parallelRanges(numbers, numbersPerTask, [=](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) y[i] = keep == 0 ? shift * x[i] : shift * x[i] + keep * y[i];
    });

    Workspace workspace = workspace_.take();
    workspace.wave.resize(threads * batchesPerThread);
    workspace.gathered.resize(threads);
    for (std::size_t first = 0; first < batches_.size(); first += workspace.wave.size()) {
      const std::size_t count = std::min(workspace.wave.size(), batches_.size() - first);
      context.parallelFor(count, [&](std::size_t k, int worker) {
        multiply<parts>(batches_[first + k], x, workspace.gathered[worker], workspace.wave[k]);
      });
      context.parallelFor(threads, [&](std::size_t owner, int) {
        for (std::size_t k = 0; k < count; ++k)
          scatter<parts>(*batches_[first + k].sheet, workspace.wave[k], owner, threads, Real(update.scale),
                         y);
      });
    }
    workspace_.giveBack(std::move(workspace));

    return context.parallelSum((numbers + numbersPerTask - 1) / numbersPerTask, [&](std::size_t task, int) {
      const std::size_t at = task * numbersPerTask;
      return dot(x + at, y + at, std::min(numbersPerTask, numbers - at));
    });
  }

  // The imaginary part of V acts on i times the lines, so that all products are real.
  template <std::size_t parts, typename Real>
  void multiply(const Batch& batch, const Real* x, AlignedScratch& scratch, Products& products) const {
    const simd::LineLoops<Real>& loops = simd::loopsFor<Real>(routines_);
    const Sheet& sheet = *batch.sheet;
    const std::size_t members = familySizes_[sheet.family], length = sheet.width * parts;
    const std::size_t stride = paddedLength(sheet, parts);
    Real* gathered = scratch.room<Real>(matrixParts_ * members * stride);
    Real* result = products.numbers.room<Real>(std::max(numbersPerBatch, numbersOfRow(sheet)));
    std::vector<std::uint32_t> rowOffsets(members), columnOffsets(matrixParts_ * members);
    std::vector<const Real*> sources(matrixParts_ * members);
    std::vector<Real*> targets(members);
    for (std::size_t b = 0; b < sources.size(); ++b) sources[b] = gathered + b * stride;

    std::vector<Line>& lines = products.lines;
    lines.clear();
    for (std::size_t row = batch.begin; row < batch.end; ++row) {
      const std::size_t first = lines.size();
      intermediates_.addLines(sheet, (*sheet.rows)[row], lines);
      const std::size_t count = lines.size() - first;
      for (std::size_t a = 0; a < count; ++a) {
        const Line& line = lines[first + a];
        Intermediates::gather<parts>(line, sheet.width, x, gathered + a * stride);
        targets[a] = result + (first + a) * stride;
        columnOffsets[a] = line.member * matrixParts_;
        rowOffsets[a] = columnOffsets[a] * members;
      }
      for (std::size_t a = 0; matrixParts_ == 2 && a < count; ++a) {
        loops.turn(sources[a], gathered + (count + a) * stride, length);
        columnOffsets[count + a] = columnOffsets[a] + 1;
      }
      loops.multiply({matrices_[sheet.family].template data<Real>(), rowOffsets.data(), columnOffsets.data(),
                      sources.data(), targets.data(), matrixParts_ * count, count, length});
    }
  }

  template <std::size_t parts, typename Real>
  static void scatter(const Sheet& sheet, Products& products, std::uint32_t owner, std::uint32_t owners,
                      Real scale, Real* y) {
    const std::size_t stride = paddedLength(sheet, parts);
    const Real* numbers = products.numbers.room<Real>(0);
    for (const Line& line : products.lines) {
      if ((scramble(line.row) >> 32) * owners >> 32 == owner)
        Intermediates::scatter<parts>(line, sheet.width, scale, numbers, y);
      numbers += stride;
    }
  }

  const simd::LineRoutines& routines_;
  Intermediates intermediates_;
  std::vector<BothPrecisions> matrices_;
  std::size_t matrixParts_, bytes_;
  std::vector<std::size_t> familySizes_;
  std::vector<Batch> batches_;
  KeptScratch<Workspace> workspace_;
};

std::optional<int> fixedParticleNumber(const Layout& layout) {
  const int particles = countBits(layout.representative(0).state);
  for (const Layout::Block& block : layout.blocks()) {
    const auto completes = [&](State partner) {
      return [=](State half) { return countBits(half | partner) == particles; };
    };
    if (!std::ranges::all_of(block.rows, completes(block.columns[0])) ||
        !std::ranges::all_of(block.columns, completes(block.rows[0])))
      return std::nullopt;
  }
  return particles;
}

double meanRowLength(const Layout& layout) {
  double rows = 0;
  for (const Layout::Block& block : layout.blocks()) rows += block.rows.size();
  return layout.size() / rows;
}

// The columns gain modes until the rows are long enough, or their tables outgrow a few vectors.
std::shared_ptr<const Layout> layoutFor(const TwoBodyProblem& problem, double rowLength,
                                        const Context& context) {
  const double affordable = 4e6 + 32.0 * problem.layout->size();
  std::shared_ptr<const Layout> layout = problem.layout;
  while (meanRowLength(*layout) < rowLength && layout->cut().rowModes.size() > 1) {
    Cut cut = layout->cut();
    cut.columnModes.insert(cut.columnModes.begin(), cut.rowModes.back());
    cut.rowModes.pop_back();
    auto wider = std::make_shared<Layout>(problem.space, Constraints{problem.charges, {}}, cut, context);
    if (Intermediates::bytesFor(*wider, 2) > affordable) break;
    layout = std::move(wider);
  }
  return layout;
}

// Each pair of particles in a state is an element of a line.
double forecastCycles(const TwoBodyProblem& problem, const PairMatrices& pairs) {
  const Layout& layout = *problem.layout;
  const State rowBits = problem.space.bitsOf(layout.cut().rowModes);
  const double parts = problem.parts(), packs = parts / problem.routines->lanes;
  const double width = std::clamp<double>(meanRowLength(layout) / 2, 1, Intermediates::widest);
  double cycles = 0;
  for (std::size_t k = 0; k < sampledStates; ++k) {
    const State state = layout.representative(scramble(k + 1) % layout.size()).state;
    forEachTupleIn(state, [&](State pair) {
      const Family* family = pairs.familyOf(pair);
      if (!family) return;
      const auto membersBeside = [&](State rest) {
        return double(std::ranges::count_if(*family, [&](State member) { return !(member & rest); }));
      };
      const double lines = membersBeside((state ^ pair) & rowBits), elements = membersBeside(state ^ pair);
      const double products = lines * pairs.parts() * std::ceil(width * packs);
      cycles += cyclesPerElement * parts +
                lines * (cyclesPerLine + cyclesPerProduct * products) / (width * elements);
    });
  }
  return layout.size() * (parts + cycles / sampledStates);
}

}  // namespace

std::optional<KernelCandidate> pairCandidate(TwoBodyProblem problem, const Context& context) {
  const std::optional<int> particles = fixedParticleNumber(*problem.layout);
  if (!particles || *particles < 2) return std::nullopt;
  const auto pairs = std::make_shared<const PairMatrices>(problem, *particles);
  std::size_t largest = 0;
  for (const Family& family : pairs->families()) largest = std::max(largest, family.size());
  problem.layout = layoutFor(
      problem, largest >= largeFamily ? rowLengthForLargeFamilies : rowLengthForSmallFamilies, context);

  const double batch = std::max(numbersPerBatch, largest * Intermediates::widest * problem.parts());
  const double workspace = context.threads() * (batchesPerThread + 2) * batch * 1.5 * sizeof(double);
  const KernelCost cost{
      forecastCycles(problem, *pairs),
      Intermediates::bytesFor(*problem.layout, 2) + problem.layout->bytes() + pairs->bytes() + workspace};
  return KernelCandidate{cost, [=, &context]() -> SolverKernel {
                           return {std::make_shared<PairKernel>(problem, *pairs, cost.cycles, context),
                                   problem.layout};
                         }};
}

double fewestPairCycles(const Layout& layout) {
  const double particles = countBits(layout.representative(0).state);
  return cyclesPerElement * layout.size() * particles * (particles - 1) / 2;
}

}  // namespace fockspace
