#include "kernels/block_planner.hpp"

#include <algorithm>
#include <map>

namespace fockspace {
namespace {

using simd::ColumnEntry;

struct RowElement {
  std::size_t row, sourceOffset;
  Complex value;
};

class BlockPlanner {
 public:
  BlockPlanner(const Layout::Block& block, const Layout& source, TileShape shape, GrowthGuard& guard)
      : block_(block),
        source_(source),
        shape_(shape),
        guard_(guard),
        width_(block.columns.size() * shape.parts),
        tiles_(shape.padded(block.rows.size()) / shape.lanes) {
    if (width_ >> 28) throw Error("LIMIT_EXCEEDED", "Half of the modes have more than 2^28 states.");
  }

  PlannedBlock plan(const Factorization& factors, bool isSquare) && {
    simd::BlockPlan& plan = result_.plan;
    plan = {block_.offset * shape_.parts, block_.rows.size(), width_, isSquare, {}, {}, {}};
    result_.cycles += tiles_ * (8.0 * shape_.padded(width_) + 200);
    if (isSquare) {
      planOwnColumns(factors.columnsOnly);
      planDiagonal(factors, block_, shape_, plan.own, result_.tables, guard_);
      result_.cycles += tiles_ * width_ * 1.5 * plan.own.groups.size;
      auto bySource = rowElements(factors.rowsOnly.rows);
      const std::size_t ownBlock = &block_ - source_.blocks().data();
      plan.direct = rowSums(bySource[ownBlock], width_);
      bySource.erase(ownBlock);
      addChannels(bySource, factors.rowsOnly.columns);
    }
    for (const auto& product : factors.products) addChannels(rowElements(product.rows), product.columns);
    plan.channels = result_.tables.keep(std::move(channels_));
    return std::move(result_);
  }

 private:
  using ElementsByBlock = std::map<std::size_t, std::vector<RowElement>>;

  ElementsByBlock rowElements(const Moves& moves) {
    ElementsByBlock bySource;
    for (std::size_t r = 0; r < block_.rows.size(); ++r) {
      guard_.add(0);
      for (const Move& move : moves) {
        const Complex value = move.at(block_.rows[r]);
        const auto* partner = value == 0.0 ? nullptr : source_.findRow(block_.rows[r] + move.delta);
        if (!partner) continue;
        const Layout::Block& from = source_.blocks()[partner->tag];
        const std::size_t offset = from.offset + partner->position * from.columns.size();
        bySource[partner->tag].push_back({r, offset * shape_.parts, value});
        guard_.add(sizeof(simd::RowEntry));
      }
    }
    return bySource;
  }

  // In real form, by target; sources and targets count doubles of a row.
  std::vector<ColumnEntry> columnEntries(const Moves& moves, const Layout::Block& from) {
    std::vector<ColumnEntry> entries;
    const auto add = [&](std::uint32_t source, std::uint32_t target, double value) {
      if (value == 0) return;
      entries.push_back({source, target, value});
      guard_.add(sizeof(ColumnEntry));
    };
    for (std::uint32_t c = 0; c < block_.columns.size(); ++c) {
      guard_.add(0);
      for (const Move& move : moves) {
        const Complex value = move.at(block_.columns[c]);
        const auto* partner = value == 0.0 ? nullptr : from.columnIndex.find(block_.columns[c] + move.delta);
        if (!partner) continue;
        const std::uint32_t source = partner->position * shape_.parts, target = c * shape_.parts;
        add(source, target, value.real());
        if (shape_.parts == 1) continue;
        add(source + 1, target, -value.imag());
        add(source, target + 1, value.imag());
        add(source + 1, target + 1, value.real());
      }
    }
    return entries;
  }

  simd::RowSums rowSums(const std::vector<RowElement>& elements, std::size_t width) {
    std::vector<std::size_t> starts{0};
    std::vector<simd::RowEntry> entries;
    auto begin = elements.begin();
    for (std::size_t r = 0; r < block_.rows.size(); ++r) {
      const auto end = std::find_if(begin, elements.end(), [&](const RowElement& e) { return e.row != r; });
      for (const bool isImaginary : {false, true}) {
        for (auto element = begin; element != end; ++element) {
          const double value = isImaginary ? element->value.imag() : element->value.real();
          if (value != 0) entries.push_back({element->sourceOffset, value});
        }
        starts.push_back(entries.size());
      }
      begin = end;
    }
    guard_.add(starts.size() * sizeof(std::size_t));
    result_.cycles += entries.size() * (2.0 * width / shape_.lanes + 8) + block_.rows.size() * 10;
    return {result_.tables.keep(std::move(starts)).data, result_.tables.keep(std::move(entries)).data};
  }

  void addChannels(const ElementsByBlock& bySource, const Moves& columnMoves) {
    for (const auto& [sourceBlock, elements] : bySource) {
      const Layout::Block& from = source_.blocks()[sourceBlock];
      std::vector<ColumnEntry> entries = columnEntries(columnMoves, from);
      if (entries.empty()) continue;
      std::vector<simd::Panel> panels = splitIntoPanels(entries, from.columns.size() * shape_.parts);
      std::size_t transposed = 0;
      for (const simd::Panel& panel : panels) transposed += shape_.padded(panel.width);
      const double activeTiles = std::min<double>(tiles_, elements.size());
      result_.cycles += activeTiles * (transposed + 1.5 * entries.size() + 50.0 * panels.size());
      channels_.push_back({rowSums(elements, transposed), result_.tables.keep(std::move(panels)),
                           result_.tables.keep(std::move(entries)).data});
    }
  }

  // Covers the source columns in use, and rewrites the entries as offsets into a panel and into a tile.
  std::vector<simd::Panel> splitIntoPanels(std::vector<ColumnEntry>& entries, std::size_t sourceWidth) const {
    std::ranges::stable_sort(entries, {}, &ColumnEntry::source);
    std::vector<simd::Panel> panels;
    for (std::size_t e = 0; e < entries.size(); ++e) {
      const std::uint32_t column = entries[e].source;
      if (panels.empty() || column - panels.back().firstColumn >=
                                std::min(panels.back().width + 3 * shape_.lanes, simd::Panel::maxWidth)) {
        panels.push_back({std::uint32_t(column - column % shape_.parts), 0, 0});
      }
      simd::Panel& panel = panels.back();
      panel.width = std::min(shape_.padded(column + 1 - panel.firstColumn), sourceWidth - panel.firstColumn);
      panel.endOfEntries = e + 1;
      entries[e].source = (column - panel.firstColumn) * shape_.lanes;
      entries[e].target *= shape_.lanes;
    }
    return panels;
  }

  void planOwnColumns(const Moves& moves) {
    const std::size_t lanes = shape_.lanes;
    const std::vector<ColumnEntry> entries = columnEntries(moves, block_);
    std::vector<std::uint32_t> filled(width_), lengths(shape_.padded(width_) / lanes);
    for (const ColumnEntry& entry : entries) {
      lengths[entry.target / lanes] = std::max(lengths[entry.target / lanes], ++filled[entry.target]);
    }
    std::vector<std::size_t> starts;
    std::vector<std::uint32_t> sources;
    for (std::size_t chunk = 0; chunk < lengths.size(); ++chunk) {
      starts.push_back(sources.size());
      sources.resize(sources.size() + lengths[chunk] * lanes, chunk * lanes * lanes);
    }
    std::vector<double> values(sources.size());
    std::ranges::fill(filled, 0);
    for (const ColumnEntry& entry : entries) {
      const std::size_t at =
          starts[entry.target / lanes] + filled[entry.target]++ * lanes + entry.target % lanes;
      sources[at] = entry.source * lanes;
      values[at] = entry.value;
    }
    result_.cycles += tiles_ * 1.3 * values.size();
    simd::OwnColumns& own = result_.plan.own;
    own.lengths = result_.tables.keep(std::move(lengths)).data;
    own.sources = result_.tables.keep(std::move(sources)).data;
    own.values = result_.tables.keep(std::move(values)).data;
  }

  const Layout::Block& block_;
  const Layout& source_;
  TileShape shape_;
  GrowthGuard& guard_;
  std::size_t width_, tiles_;
  std::vector<simd::Channel> channels_;
  PlannedBlock result_;
};

}  // namespace

PlannedBlock planBlock(const Factorization& factors, const Layout::Block& block, const Layout& source,
                       bool isSquare, TileShape shape, GrowthGuard& guard) {
  return BlockPlanner(block, source, shape, guard).plan(factors, isSquare);
}

}  // namespace fockspace
