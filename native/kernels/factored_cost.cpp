#include "kernels/factored_cost.hpp"

#include <cmath>
#include <map>

#include "runtime/random.hpp"

namespace fockspace {
namespace {

constexpr std::size_t sampledBlocks = 24, sampledStates = 16;

// Covers the error of the sample, and the padding of the tables.
constexpr double margin = 1.25;

// Of the allocations that make up a channel.
constexpr double bytesPerChannel = 500;

// Some of the states, each of which stands for `weight` of them.
struct StateSample {
  explicit StateSample(const std::vector<State>& all) {
    const std::size_t count = std::min(sampledStates, 1 + all.size() / 4);
    weight = double(all.size()) / count;
    for (std::size_t k = 0; k < count; ++k)
      states.push_back(all[std::size_t(k * weight) + scramble(k + 1) % std::size_t(weight)]);
  }

  std::vector<State> states;
  double weight;
};

// Counts what BlockPlanner would tabulate.
class BlockForecast {
 public:
  BlockForecast(const Layout::Block& block, const Layout& source, TileShape shape)
      : block_(block),
        source_(source),
        shape_(shape),
        rows_(block.rows),
        columns_(block.columns),
        cycles_{shape, double(block.rows.size())},
        width_(block.columns.size() * shape.parts) {}

  KernelCost run(const Factorization& factors, bool isSquare) && {
    cost_.cycles += cycles_.frame(width_);
    if (isSquare) {
      addOwnColumns(factors);
      auto bySource = rowEntries(factors.rowsOnly.rows);
      const std::size_t ownBlock = &block_ - source_.blocks().data();
      addRowSums(bySource[ownBlock], width_);
      bySource.erase(ownBlock);
      addChannels(bySource, factors.rowsOnly.columns);
    }
    for (const auto& product : factors.products) addChannels(rowEntries(product.rows), product.columns);
    return cost_;
  }

 private:
  using EntriesByBlock = std::map<std::size_t, double>;

  static int partsOf(Complex value) { return (value.real() != 0) + (value.imag() != 0); }

  EntriesByBlock rowEntries(const Moves& moves) const {
    EntriesByBlock bySource;
    for (const Move& move : moves) {
      for (const State row : rows_.states) {
        const Complex value = move.at(row);
        const auto* partner = value == 0.0 ? nullptr : source_.findRow(row + move.delta);
        if (partner) bySource[partner->tag] += rows_.weight * partsOf(value);
      }
    }
    return bySource;
  }

  double columnEntries(const Moves& moves, const Layout::Block& from) const {
    double entries = 0;
    for (const Move& move : moves) {
      for (const State column : columns_.states) {
        const Complex value = move.at(column);
        if (value != 0.0 && from.columnIndex.find(column + move.delta)) entries += partsOf(value);
      }
    }
    return entries * columns_.weight * shape_.parts;
  }

  void addOwnColumns(const Factorization& factors) {
    const double entries = columnEntries(factors.columnsOnly, block_), products = factors.diagonal.size();
    // Some six diagonal products share a group, whose columns have at most 128 combinations of their values.
    const double groups = std::ceil(products / 6), combinations = std::min(128.0, width_);
    cost_.cycles += cycles_.ownColumns(margin * entries) + cycles_.diagonal(width_, groups);
    cost_.bytes += entries * (sizeof(double) + sizeof(float) + sizeof(std::uint32_t)) +
                   sizeof(double) * (1.5 * width_ + products * (cycles_.rows + combinations)) +
                   sizeof(std::uint32_t) * width_ * groups;
  }

  void addRowSums(double entries, double width) {
    cost_.cycles += cycles_.rowSums(entries, width);
    cost_.bytes +=
        entries * sizeof(simd::RowEntry) + 2 * cycles_.rows * sizeof(std::size_t) + bytesPerChannel;
  }

  void addChannels(const EntriesByBlock& bySource, const Moves& columnMoves) {
    for (const auto& [sourceBlock, rowEntries] : bySource) {
      const Layout::Block& from = source_.blocks()[sourceBlock];
      const double entries = columnEntries(columnMoves, from);
      if (entries == 0) continue;
      // The columns in use lie in runs, so about as many unused ones are transposed with them.
      const double transposed =
          shape_.padded(std::min<double>(from.columns.size() * shape_.parts, 2 * entries));
      const double panels = std::ceil(transposed / simd::Panel::maxWidth);
      cost_.cycles += cycles_.channel(rowEntries, transposed, entries, panels);
      cost_.bytes += entries * sizeof(simd::ColumnEntry);
      addRowSums(rowEntries, transposed);
    }
  }

  const Layout::Block& block_;
  const Layout& source_;
  TileShape shape_;
  StateSample rows_, columns_;
  BlockCycles cycles_;
  double width_;
  KernelCost cost_{0, 0};
};

// The tables of a block grow as its sides, and its cycles as its area.
double importance(const Layout::Block& block, double allSides, double allAreas) {
  const double rows = block.rows.size(), columns = block.columns.size();
  return ((rows + columns) / allSides + rows * columns / allAreas) / 2;
}

}  // namespace

// Blocks are drawn at even steps of their summed importance, and each stands for the inverse of its chance.
KernelCost forecastFactored(const Factorization& factors, const Layout& from, const Layout& to,
                            TileShape shape, const Context& context) {
  double allSides = 0, widest = 0;
  for (const Layout::Block& block : to.blocks()) {
    allSides += block.rows.size() + block.columns.size();
    widest = std::max<double>(widest, block.columns.size() * shape.parts);
  }
  KernelCost total{0, 0};
  double position = 0.5;
  for (const Layout::Block& block : to.blocks()) {
    const double chance = to.blocks().size() <= sampledBlocks
                              ? 1
                              : std::min(1.0, sampledBlocks * importance(block, allSides, to.size()));
    position += chance;
    if (position < 1) continue;
    position -= 1;
    context.checkpoint();
    const KernelCost cost = BlockForecast(block, from, shape).run(factors, &from == &to);
    total.cycles += cost.cycles / chance;
    total.bytes += cost.bytes / chance;
  }
  const double tilesOfThreads = context.threads() * (2 * shape.lanes + 1) * widest * sizeof(double);
  total.bytes = margin * total.bytes + tilesOfThreads;
  return total;
}

}  // namespace fockspace
