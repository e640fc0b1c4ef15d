#include "kernels/block_planner.hpp"

#include <algorithm>
#include <map>

#include "kernels/factored_cost.hpp"
#include "kernels/row_channel_planner.hpp"

namespace fockspace {
namespace {

using simd::ColumnEntry;

class BlockPlanner {
 public:
  BlockPlanner(const Layout::Block& block, std::span<const State> rows, HeldRows x, TileShape shape,
               GrowthGuard& guard)
      : block_(block),
        rows_(rows),
        x_(x),
        shape_(shape),
        guard_(guard),
        width_(block.columns.size() * shape.parts),
        cycles_{shape, double(rows.size())} {
    if (width_ >> 28) throw Error("LIMIT_EXCEEDED", "Half of the modes have more than 2^28 states.");
  }

  PlannedBlock plan(const Factorization& factors, std::size_t offset, bool isSquare) && {
    simd::BlockPlan& plan = result_.plan;
    plan = {offset * shape_.parts, rows_.size(), width_, isSquare, {}, {}, {}};
    result_.cycles += cycles_.frame(width_);
    if (isSquare) {
      planOwnColumns(factors.columnsOnly);
      planDiagonal(factors, rows_, block_.columns, shape_, plan.own, result_.tables, guard_);
      result_.cycles += cycles_.diagonal(width_, plan.own.groups.size);
      auto bySource = rowElements(factors.rowsOnly.rows);
      const std::size_t ownBlock = &block_ - x_.layout.blocks().data();
      setAbsentAside(bySource[ownBlock], {{}, width_, {}, nullptr});
      plan.direct = rowSums(bySource[ownBlock], width_);
      bySource.erase(ownBlock);
      addChannels(std::move(bySource), factors.rowsOnly.columns);
    }
    for (const auto& product : factors.products) addChannels(rowElements(product.rows), product.columns);
    plan.channels = result_.tables.keep(std::move(channels_));
    plan.rowChannels = result_.tables.keep(std::move(rowChannels_));
    return std::move(result_);
  }

 private:
  using ElementsByBlock = std::map<std::size_t, std::vector<RowElement>>;

  ElementsByBlock rowElements(const Moves& moves) {
    ElementsByBlock bySource;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      guard_.add(0);
      for (const Move& move : moves) {
        const Complex value = move.at(rows_[r]);
        const auto partner = value == 0.0 ? std::nullopt : x_.find(rows_[r] + move.delta);
        if (!partner) continue;
        bySource[partner->block].push_back(
            {r, partner->offset * shape_.parts, value * partner->factor, partner->rearrangement});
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
    const simd::RowSums sums = tabulateRows(elements, rows_.size(), result_.tables);
    guard_.add((2 * rows_.size() + 1) * sizeof(std::size_t));
    result_.cycles += cycles_.rowSums(
        sums.starts[2 * rows_.size()] + (sums.rearranged ? sums.rearrangedStarts[rows_.size()] : 0), width);
    return sums;
  }

  // Leaves the elements whose source x holds, with offsets into x. The others go to `product`.
  void setAbsentAside(std::vector<RowElement>& elements, AbsentProduct product) {
    const auto isAbsent = [&](const RowElement& e) {
      return !x_.positions.contains(e.sourceOffset / shape_.parts);
    };
    std::ranges::copy_if(elements, std::back_inserter(product.elements), isAbsent);
    if (!product.elements.empty()) result_.absent.push_back(std::move(product));
    std::erase_if(elements, isAbsent);
    for (RowElement& element : elements) element.sourceOffset -= x_.positions.begin * shape_.parts;
  }

  void addChannels(ElementsByBlock bySource, const Moves& columnMoves) {
    for (auto& [sourceBlock, elements] : bySource) {
      const Layout::Block& from = x_.layout.blocks()[sourceBlock];
      std::vector<ColumnEntry> entries = columnEntries(columnMoves, from);
      if (entries.empty()) continue;
      const std::size_t sourceWidth = from.columns.size() * shape_.parts;
      // Only a serial kernel in a symmetric basis has those widths.
      if (!x_.neededWidths.empty() && suitsSingleRows(entries, sourceWidth)) {
        result_.cycles += cycles_.rowChannel(elements.size(), entries.size());
        rowChannels_.push_back(
            planRowChannel(rowSums(elements, sourceWidth), entries, sourceWidth, result_.tables));
        continue;
      }
      const bool isRearranged =
          std::ranges::any_of(elements, [](auto& e) { return e.rearrangement.has_value(); });
      std::vector<simd::Panel> panels =
          splitIntoPanels(entries, sourceWidth, isRearranged ? simd::Panel::alignment : shape_.parts);
      std::size_t transposed = 0;
      for (const simd::Panel& panel : panels) transposed += shape_.padded(panel.width);
      result_.cycles += cycles_.channel(elements.size(), transposed, entries.size(), panels.size());
      const auto keptPanels = result_.tables.keep(std::move(panels));
      const ColumnEntry* keptEntries = result_.tables.keep(std::move(entries)).data;
      setAbsentAside(elements, {{}, sourceWidth, keptPanels, keptEntries});
      if (!elements.empty()) channels_.push_back({rowSums(elements, transposed), keptPanels, keptEntries});
    }
  }

  // Covers the source columns in use, and rewrites the entries as offsets into a panel and into a tile.
  std::vector<simd::Panel> splitIntoPanels(std::vector<ColumnEntry>& entries, std::size_t sourceWidth,
                                           std::size_t alignment) const {
    std::ranges::stable_sort(entries, {}, &ColumnEntry::source);
    std::vector<simd::Panel> panels;
    for (std::size_t e = 0; e < entries.size(); ++e) {
      const std::uint32_t column = entries[e].source;
      if (panels.empty() || column - panels.back().firstColumn >=
                                std::min(panels.back().width + 3 * shape_.lanes, simd::Panel::maxWidth)) {
        panels.push_back({std::uint32_t(column - column % alignment), 0, 0});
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
    result_.cycles += cycles_.ownColumns(values.size());
    simd::OwnColumns& own = result_.plan.own;
    own.lengths = result_.tables.keep(std::move(lengths)).data;
    own.sources = result_.tables.keep(std::move(sources)).data;
    own.values = result_.tables.keepNumbers(std::move(values));
  }

  const Layout::Block& block_;
  std::span<const State> rows_;
  HeldRows x_;
  TileShape shape_;
  GrowthGuard& guard_;
  std::size_t width_;
  BlockCycles cycles_;
  std::vector<simd::Channel> channels_;
  std::vector<simd::RowChannel> rowChannels_;
  PlannedBlock result_;
};

}  // namespace

std::optional<RowSource> HeldRows::find(State row) const {
  if (images) return images->find(row);
  const StatePlace* place = layout.findRow(row);
  if (!place) return std::nullopt;
  const Layout::Block& block = layout.blocks()[place->tag];
  return RowSource{place->tag, block.offset + place->position * block.columns.size()};
}

simd::RowSums tabulateRows(const std::vector<RowElement>& elements, std::size_t rows, TableStore& tables) {
  std::vector<std::size_t> starts{0}, rearrangedStarts{0};
  std::vector<simd::RowEntry> entries;
  std::vector<simd::RearrangedEntry> rearranged;
  auto begin = elements.begin();
  for (std::size_t r = 0; r < rows; ++r) {
    const auto end = std::find_if(begin, elements.end(), [&](const RowElement& e) { return e.row != r; });
    for (const bool isImaginary : {false, true}) {
      for (const RowElement& element : std::span(begin, end)) {
        const double value = isImaginary ? element.value.imag() : element.value.real();
        if (value != 0 && !element.rearrangement) entries.push_back({element.sourceOffset, value});
      }
      starts.push_back(entries.size());
    }
    for (const auto& [row, offset, value, rearrangement] : std::span(begin, end)) {
      if (rearrangement) rearranged.push_back({offset, *rearrangement, value.real(), value.imag()});
    }
    rearrangedStarts.push_back(rearranged.size());
    begin = end;
  }
  simd::RowSums sums{tables.keep(std::move(starts)).data, tables.keep(std::move(entries)).data};
  if (rearranged.empty()) return sums;
  sums.rearrangedStarts = tables.keep(std::move(rearrangedStarts)).data;
  sums.rearranged = tables.keep(std::move(rearranged)).data;
  return sums;
}

PlannedBlock planBlock(const Factorization& factors, const Layout::Block& block, HeldRows x, HeldRows y,
                       TileShape shape, GrowthGuard& guard) {
  const std::size_t columns = block.columns.size();
  const std::size_t begin = std::max(block.offset, y.positions.begin),
                    end = std::min(block.offset + block.rows.size() * columns, y.positions.end);
  const auto rows = std::span(block.rows).subspan((begin - block.offset) / columns, (end - begin) / columns);
  return BlockPlanner(block, rows, x, shape, guard)
      .plan(factors, begin - y.positions.begin, &x.layout == &y.layout);
}

}  // namespace fockspace
