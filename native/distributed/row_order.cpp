#include "distributed/row_order.hpp"

#include "distributed/shares.hpp"

namespace fockspace {
namespace {

constexpr int sweeps = 64;
constexpr std::size_t rowsPerTask = 1024;
// More groups would be so thin that most partners of a row lie in another.
constexpr int mostGroups = 8;

// Rows are numbered through all blocks. An order lists, for each place, the row that goes there.
using Order = std::vector<std::uint32_t>;

class RowGraph {
 public:
  RowGraph(const Layout& layout, const Factorization& factors, int ranks, const Context& context)
      : ranks_(ranks), context_(context) {
    const Shares shares(layout, ranks);
    for (const Layout::Block& block : layout.blocks()) {
      for (std::size_t r = 0; r < block.rows.size(); ++r) {
        widths_.push_back(block.columns.size());
        positions_.push_back(block.offset + r * block.columns.size());
        owners_.push_back(shares.ownerOf(positions_.back()));
      }
      blockStarts_.push_back(widths_.size());
    }
    GrowthGuard guard(context, "The graph of the rows");
    for (const Layout::Block& block : layout.blocks()) {
      for (const State row : block.rows) {
        addPartners(layout, row, factors.rowsOnly.rows, guard);
        for (const auto& product : factors.products) addPartners(layout, row, product.rows, guard);
        partnerStarts_.push_back(partners_.size());
      }
    }
  }

  // Each block's rows by their smoothed position.
  Order smoothOrder() const {
    std::vector<double> level(positions_.begin(), positions_.end()), next(level.size());
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      context_.parallelRanges(level.size(), rowsPerTask, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
          double sum = level[row];
          for (const std::uint32_t partner : partnersOf(row)) sum += level[partner];
          next[row] = sum / (1 + partnersOf(row).size());
        }
      });
      level.swap(next);
    }
    return sortedInBlocks(level);
  }

  // One group gives the order that the layout has.
  Order grouped(const Order& smooth, int groups) const {
    std::vector<double> group(smooth.size());
    for (std::size_t place = 0; place < smooth.size(); ++place)
      group[smooth[place]] = std::int64_t(owners_[place]) * groups / ranks_;
    return sortedInBlocks(group);
  }

  // The elements that the busiest rank receives.
  std::size_t traffic(const Order& order) const {
    std::vector<int> ownerOf(order.size()), lastReader(order.size(), -1);
    for (std::size_t place = 0; place < order.size(); ++place) ownerOf[order[place]] = owners_[place];
    std::vector<std::size_t> received(ranks_);
    for (std::size_t place = 0; place < order.size(); ++place) {
      if (place % rowsPerTask == 0) context_.checkpoint();
      const int reader = owners_[place];
      for (const std::uint32_t partner : partnersOf(order[place])) {
        if (ownerOf[partner] != reader && std::exchange(lastReader[partner], reader) != reader)
          received[reader] += widths_[partner];
      }
    }
    return std::ranges::max(received);
  }

 private:
  void addPartners(const Layout& layout, State row, const Moves& moves, GrowthGuard& guard) {
    for (const Move& move : moves) {
      const auto* partner =
          move.delta == 0 || move.at(row) == 0.0 ? nullptr : layout.findRow(row + move.delta);
      if (partner) partners_.push_back(blockStarts_[partner->tag] + partner->position);
      guard.add(partner ? sizeof(std::uint32_t) : 0);
    }
  }

  std::span<const std::uint32_t> partnersOf(std::size_t row) const {
    return {partners_.data() + partnerStarts_[row], partners_.data() + partnerStarts_[row + 1]};
  }

  Order sortedInBlocks(const std::vector<double>& keys) const {
    Order order(keys.size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t b = 0; b + 1 < blockStarts_.size(); ++b) {
      context_.checkpoint();
      std::ranges::stable_sort(order.begin() + blockStarts_[b], order.begin() + blockStarts_[b + 1], {},
                               [&](std::uint32_t row) { return keys[row]; });
    }
    return order;
  }

  int ranks_;
  const Context& context_;
  std::vector<std::size_t> blockStarts_{0}, partnerStarts_{0}, widths_, positions_;
  std::vector<int> owners_;  // by place
  std::vector<std::uint32_t> partners_;
};

// Empty if the layout's own is the best.
Order bestOrder(const RowGraph& graph, int ranks) {
  const Order smooth = graph.smoothOrder();
  Order best;
  std::size_t least = graph.traffic(graph.grouped(smooth, 1));
  for (int groups = 2; groups <= mostGroups && groups < 2 * ranks; groups *= 2) {
    Order order = graph.grouped(smooth, std::min(groups, ranks));
    if (const std::size_t traffic = graph.traffic(order); traffic < least) {
      least = traffic;
      best = std::move(order);
    }
  }
  return best;
}

}  // namespace

std::shared_ptr<const Layout> orderedForRanks(std::shared_ptr<const Layout> layout,
                                              const Factorization& factors, int ranks,
                                              const Context& context) {
  if (ranks == 1) return layout;
  const Order order = bestOrder(RowGraph(*layout, factors, ranks, context), ranks);
  return order.empty() ? layout : std::make_shared<Layout>(*layout, order, context);
}

}  // namespace fockspace
