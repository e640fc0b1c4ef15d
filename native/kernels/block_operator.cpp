#include "kernels/block_operator.hpp"

#include "kernels/sparse_chunk.hpp"

namespace fockspace {
namespace {

using simd::blockWidth, simd::sliceHeight;

constexpr std::size_t mostRowsPerChunk = 1024;

// Rows are sorted by length within so many. More would save fillers, but scatter the accesses.
constexpr std::size_t sortedTogether = 64;

// Longer vectors come from main memory. Prefetching halves the time at 20 spins, and gains nothing at 18.
constexpr std::size_t largestCached = 1 << 16, elementsAhead = 512;

// Rows without their diagonal, whose values then need no code.
struct SplitRows {
  struct Element {
    std::uint32_t column;
    std::uint16_t code;
  };

  SplitRows(const SparseChunk& chunk, std::size_t parts) : diagonal(chunk.rows), starts{0} {
    std::vector<int> newCodes(std::min<std::size_t>(chunk.rowEnds[chunk.rows - 1], ChunkBuilder::mostValues),
                              -1);
    for (std::size_t row = 0, k = 0; row < chunk.rows; ++row) {
      for (; k < chunk.rowEnds[row]; ++k) {
        const double* value = chunk.values + parts * chunk.codes[k];
        if (chunk.columns[k] == chunk.firstRow + row) {
          diagonal[row] += value[0];
          continue;
        }
        int& code = newCodes[chunk.codes[k]];
        if (code < 0) {
          code = values.size() / parts;
          values.insert(values.end(), value, value + parts);
        }
        elements.push_back({chunk.columns[k], std::uint16_t(code)});
      }
      starts.push_back(elements.size());
    }
  }

  std::size_t length(std::size_t row) const { return starts[row + 1] - starts[row]; }

  std::vector<double> diagonal, values;
  std::vector<std::size_t> starts;
  std::vector<Element> elements;
};

// A short row is filled up with elements on its diagonal. They are zeros, unless all other elements have one
// value: then they have it too, the diagonal makes up for them, and no element needs a code.
BlockOperator::Chunk sliced(const SparseChunk& given, std::size_t parts, std::size_t lookahead) {
  const SplitRows rows(given, parts);
  const bool hasOneValue = parts == 1 && rows.values.size() == 1;
  const std::uint16_t fillerCode = hasOneValue ? 0 : rows.values.size() / parts;
  BlockOperator::Chunk chunk;
  chunk.values.resize(rows.values.size() + parts);
  std::ranges::copy(rows.values, chunk.values.begin());

  std::vector<std::uint32_t> order(given.rows);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t row) {
    return std::pair(row / sortedTogether, -std::int64_t(rows.length(row)));
  });
  std::size_t elements = 0;
  for (std::size_t place = 0; place < given.rows; place += sliceHeight)
    elements += sliceHeight * chunk.lengths.emplace_back(rows.length(order[place]));
  chunk.sources.resize(elements + lookahead);
  chunk.codes.resize(hasOneValue ? 0 : elements);
  chunk.order.resize(given.rows);
  chunk.diagonal.resize(given.rows);

  for (std::size_t place = 0, sliceStart = 0; place < given.rows; ++place) {
    const std::size_t row = order[place], length = chunk.lengths[place / sliceHeight];
    chunk.order[place] = given.firstRow + row;
    chunk.diagonal[place] =
        rows.diagonal[row] - (length - rows.length(row)) * chunk.values[parts * fillerCode];
    const SplitRows::Element filler{chunk.order[place], fillerCode};
    for (std::size_t k = 0; k < length; ++k) {
      const auto [column, code] = k < rows.length(row) ? rows.elements[rows.starts[row] + k] : filler;
      const std::size_t at = sliceStart + k * sliceHeight + place % sliceHeight;
      chunk.sources[at] = column * parts * blockWidth;
      if (!hasOneValue) chunk.codes[at] = code;
    }
    if ((place + 1) % sliceHeight == 0) sliceStart += sliceHeight * length;
  }
  return chunk;
}

}  // namespace

BlockOperator::BlockOperator(const KernelProblem& problem, const Context& context)
    : dim_(problem.to.table(context)->size()),
      parts_(problem.isComplex ? 2 : 1),
      lookahead_(dim_ * parts_ > largestCached ? elementsAhead : 0),
      routines_(simd::matrixRoutines(*problem.preference.routines)) {
  if (dim_ >> 28)
    throw Error("LIMIT_EXCEEDED", "A search with near needs a basis of fewer than 2^28 states.");
  const auto builder = problem.rowBuilder(context);
  const std::size_t mostRows =
      std::clamp<std::size_t>(ChunkBuilder::mostValues / (builder->moveCount() + 1), 1, mostRowsPerChunk);
  // Each chunk is a task, and a few of them should divide evenly among the threads.
  const std::size_t least = (dim_ + mostRows - 1) / mostRows;
  chunks_.resize(least <= 2 ? least : std::min(dim_, (least + 3) / 4 * 4));
  context.parallelFor(chunks_.size(), [&](std::size_t k, int) {
    const std::size_t begin = dim_ * k / chunks_.size(), end = dim_ * (k + 1) / chunks_.size();
    ChunkBuilder rows;
    chunks_[k] = sliced(rows.build(*builder, begin, end, problem.isComplex), parts_, lookahead_);
  });
  for (const Chunk& chunk : chunks_) elements_ += chunk.sources.size();
}

// With a tenth for the fillers, and as if no two elements had the same value.
double BlockOperator::bytes(double dim, double rowLength, bool isComplex) {
  return dim * (16 + rowLength * (6.6 + (isComplex ? 16 : 8)));
}

double BlockOperator::applyAround(const double* x, double* y, const simd::BlockUpdate& update,
                                  const Context& context) const {
  return context.parallelSum(chunks_.size(), [&](std::size_t k, int) {
    const Chunk& chunk = chunks_[k];
    return routines_.applyToBlock[hasComplexVectors()](
        {chunk.order.size(), chunk.order.data(), chunk.diagonal.data(), chunk.lengths.data(),
         chunk.sources.data(), chunk.codes.empty() ? nullptr : chunk.codes.data(), chunk.values.data(),
         lookahead_},
        x, y, update);
  });
}

// visit(position in the block, position in the vectors)
template <typename Visit>
void BlockOperator::forEachDouble(const Context& context, Visit visit) const {
  const std::size_t doubles = dim_ * parts_;
  context.parallelRanges(doubles, 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t lane = 0; lane < blockWidth; ++lane) visit(i * blockWidth + lane, lane * doubles + i);
    }
  });
}

void BlockOperator::interleave(const double* vectors, double* block, const Context& context) const {
  forEachDouble(context,
                [=](std::size_t inBlock, std::size_t inVectors) { block[inBlock] = vectors[inVectors]; });
}

void BlockOperator::separate(const double* block, double* vectors, const Context& context) const {
  forEachDouble(context,
                [=](std::size_t inBlock, std::size_t inVectors) { vectors[inVectors] = block[inBlock]; });
}

}  // namespace fockspace
