#include "subsystem/gram_blocks.hpp"

#include "linalg/lapack.hpp"
#include "linalg/parallel_blas.hpp"

namespace fockspace {
namespace {

using Block = CutBlocks::Block;

constexpr std::size_t partsPerRound = 256, stripWidth = 96;

constexpr std::size_t entriesPerSlab = 1 << 18, fewestSlabColumns = 256;
constexpr std::size_t entriesPerTask = 8192, fewestTaskColumns = 8;

// M is gathered a slab of this many columns at a time.
std::size_t slabColumns(std::size_t rows) { return std::max(fewestSlabColumns, entriesPerSlab / rows); }

// Each column is found once: at the first of its rows that the vector has.
bool opensItsColumn(const WaveFunction& psi, const Block& block, State state) {
  const State row = state & block.rowBits, column = state ^ row;
  for (std::size_t r = 0; block.rows[r] != row; ++r) {
    if (psi.has(block.rows[r] | column)) return false;
  }
  return true;
}

// For each block, the columns that open in these parts of the vector.
std::vector<std::vector<State>> findColumns(const WaveFunction& psi, const CutBlocks& cut,
                                            std::size_t firstPart, std::size_t parts,
                                            const Context& context) {
  std::vector<std::vector<State>> openers(parts), columns(cut.blocks().size());
  context.parallelFor(parts, [&](std::size_t part, int) {
    psi.forEachState(firstPart + part, [&](State state) {
      if (opensItsColumn(psi, cut.blocks()[cut.blockOf(state)], state)) openers[part].push_back(state);
    });
  });
  for (auto& some : openers) {
    for (const State state : std::exchange(some, {})) {
      const std::size_t b = cut.blockOf(state);
      columns[b].push_back(state & ~cut.blocks()[b].rowBits);
    }
    context.checkpoint();
  }
  return columns;
}

void gather(const WaveFunction& psi, const ModeOrder& signs, const Block& block,
            std::span<const State> columns, double* slab, const Context& context) {
  const std::size_t rows = block.rows.size();
  const Elements<double> out{slab, psi.isComplex()};
  context.parallelRanges(columns.size(), fewestTaskColumns + entriesPerTask / rows,
                         [&](std::size_t begin, std::size_t end) {
                           for (std::size_t c = begin; c < end; ++c) {
                             for (std::size_t r = 0; r < rows; ++r) {
                               const State state = block.rows[r] | columns[c];
                               out.set(c * rows + r, psi.at(state) * signs.sign(state));
                             }
                           }
                         });
}

// gram += slab slab†, in strips of the lower triangle.
void addProduct(const double* slab, int rows, int columns, bool isComplex, double* gram,
                const Context& context) {
  using namespace lapack;
  parallelBlas(context, (rows + stripWidth - 1) / stripWidth, [&](std::size_t strip) {
    const std::size_t first = strip * stripWidth, corner = first * (rows + 1);
    const int height = rows - first, width = std::min<int>(stripWidth, height);
    if (isComplex) {
      const Z* part = asComplex(slab) + first;
      zgemm_("N", "C", height, width, columns, 1.0, part, rows, part, rows, 1.0, asComplex(gram) + corner,
             rows, 1, 1);
    } else {
      const double* part = slab + first;
      dgemm_("N", "T", height, width, columns, 1.0, part, rows, part, rows, 1.0, gram + corner, rows, 1, 1);
    }
  });
}

void divideByTrace(std::vector<Buffer<double>>& matrices, const CutBlocks& cut, std::size_t width) {
  double trace = 0;
  for (std::size_t b = 0; b < matrices.size(); ++b) {
    const std::size_t rows = cut.blocks()[b].rows.size();
    for (std::size_t r = 0; r < rows; ++r) trace += matrices[b][width * r * (rows + 1)];
  }
  for (Buffer<double>& matrix : matrices) {
    for (double& entry : matrix) entry /= trace;
  }
}

}  // namespace

GramBlocks gramBlocks(const WaveFunction& psi, const CutBlocks& cut, const ModeOrder& signs,
                      const Context& context) {
  const std::size_t width = psi.isComplex() ? 2 : 1;
  std::size_t entries = 0, slabEntries = 0;
  for (const Block& block : cut.blocks()) {
    entries += block.rows.size() * block.rows.size();
    slabEntries = std::max(slabEntries, block.rows.size() * slabColumns(block.rows.size()));
  }
  GramBlocks result{
      context.reserve(double(sizeof(double)) * width * (entries + slabEntries), "The reduced density matrix"),
      {}};
  for (const Block& block : cut.blocks())
    result.matrices.emplace_back(width * block.rows.size() * block.rows.size());

  Buffer<double> slab;
  std::size_t slabsDone = 0;
  for (std::size_t part = 0; part < psi.parts(); part += partsPerRound) {
    const auto columns = findColumns(psi, cut, part, std::min(partsPerRound, psi.parts() - part), context);
    for (std::size_t b = 0; b < columns.size(); ++b) {
      const Block& block = cut.blocks()[b];
      const std::size_t rows = block.rows.size();
      for (std::span<const State> left = columns[b]; !left.empty();) {
        const std::size_t count = std::min(left.size(), slabColumns(rows));
        if (slab.size() < width * rows * count) slab = Buffer<double>(width * rows * count);
        gather(psi, signs, block, left.first(count), slab.data(), context);
        addProduct(slab.data(), rows, count, psi.isComplex(), result.matrices[b].data(), context);
        left = left.subspan(count);
        context.report({"reduction", ++slabsDone});
      }
    }
  }
  divideByTrace(result.matrices, cut, width);
  return result;
}

}  // namespace fockspace
