#include "distributed/remote_terms.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "The exchange of rows between the ranks";
constexpr std::size_t doublesPerTask = 32768;

// Columns come in whole cells of a row, so that messages are neither tiny nor many.
constexpr std::size_t shortestCell = 2048, mostCells = 32;

// The ranges of columns that a product reads, as pieces of a row at 0.
std::vector<RowExchange::Piece> columnsReadBy(const AbsentProduct& product) {
  const RowExchange::Row row{0, product.sourceWidth};
  const auto isRearranged = [](const RowElement& element) { return element.rearrangement.has_value(); };
  if (product.panels.size == 0 || std::ranges::any_of(product.elements, isRearranged))
    return {{row, 0, row.width}};
  const std::size_t cell = std::max(shortestCell, row.width / mostCells);
  std::vector<RowExchange::Piece> pieces;
  for (const simd::Panel& panel : std::span(product.panels.data, product.panels.size)) {
    const std::size_t begin = panel.firstColumn / cell * cell,
                      end = std::min(row.width, (panel.firstColumn + panel.width + cell - 1) / cell * cell);
    if (pieces.empty() || pieces.back().end < begin) pieces.push_back({row, begin, end});
    pieces.back().end = std::max(pieces.back().end, end);
  }
  return pieces;
}

std::vector<RowExchange::Piece> piecesReadBy(const std::vector<AbsentTerms>& absent, const Context& context) {
  GrowthGuard guard(context, purpose);
  std::vector<RowExchange::Piece> pieces;
  for (const AbsentTerms& block : absent) {
    for (const AbsentProduct& product : block.products) {
      for (const auto& [row, begin, end] : columnsReadBy(product)) {
        for (const RowElement& element : product.elements) {
          pieces.push_back({{element.sourceOffset, row.width}, begin, end});
          guard.add(sizeof(RowExchange::Piece));
        }
      }
    }
  }
  return pieces;
}

}  // namespace

RemoteTerms::RemoteTerms(const std::vector<AbsentTerms>& absent, const Shares& shares, std::size_t parts,
                         const simd::Routines& routines, const Communicator& comm, const Context& context)
    : routines_(routines),
      exchange_(piecesReadBy(absent, context), shares, parts, comm, context),
      tasks_(exchange_.rounds()) {
  GrowthGuard guard(context, purpose);
  for (const AbsentTerms& block : absent) {
    std::map<std::size_t, ElementsByProduct> byRound;
    for (const AbsentProduct& product : block.products) {
      for (const auto& [row, sourceOffset, value, rearrangement] : product.elements) {
        const RowExchange::Place place = exchange_.placeOf(sourceOffset);
        byRound[place.round][&product].push_back({row, place.offset, value, rearrangement});
        guard.add(0);
      }
    }
    for (auto& [round, products] : byRound) {
      const std::size_t before = tables_.bytes();
      planRound(block, products, tasks_[round]);
      guard.add(tables_.bytes() - before);
    }
    widest_ = std::max(widest_, TileShape{routines.lanes, parts}.padded(block.width));
  }
  context.requireMemory(double(sizeof(double)) * exchange_.bufferSize(), purpose);
  buffer_ = Buffer<double>(exchange_.bufferSize());
}

// The rows that the round touches are numbered anew, so that they fill whole tiles.
void RemoteTerms::planRound(const AbsentTerms& block, ElementsByProduct& products, std::vector<Task>& tasks) {
  std::vector<std::size_t> rows;
  for (const auto& [product, elements] : products) {
    for (const RowElement& element : elements) rows.push_back(element.row);
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  const std::size_t count = rows.size();

  simd::RowSums direct;
  std::vector<simd::Channel> channels;
  for (auto& [product, elements] : products) {
    for (RowElement& element : elements)
      element.row = std::ranges::lower_bound(rows, element.row) - rows.begin();
    const simd::RowSums sums = tabulateRows(elements, count, tables_);
    if (product->panels.size == 0) {
      direct = sums;
    } else {
      channels.push_back({sums, product->panels, product->entries});
    }
  }
  for (std::size_t& row : rows) row = block.offset + row * block.width;
  const simd::AdditionPlan plan{tables_.keep(std::move(rows)).data, block.width, direct,
                                tables_.keep(std::move(channels))};
  const simd::AdditionPlan* kept = tables_.keep(std::vector{plan}).data;
  const std::size_t tile = plan.channels.size > 0 ? routines_.lanes : 1;
  const std::size_t step = tile * (1 + doublesPerTask / (tile * block.width));
  for (std::size_t row = 0; row < count; row += step)
    tasks.push_back({kept, row, std::min(count, row + step)});
}

void RemoteTerms::add(double scale, const double* x, double* y, const simd::Rearrangement* rearrangements,
                      const Context& context) const {
  std::vector<Buffer<double>> scratch(context.threads());
  for (std::size_t round = 0; round < tasks_.size(); ++round) {
    exchange_.fetch(round, x, buffer_.data(), context);
    context.parallelFor(tasks_[round].size(), [&](std::size_t t, int worker) {
      if (!scratch[worker].data()) scratch[worker] = Buffer<double>(widest_ * (routines_.lanes + 1));
      double* spareRow = scratch[worker].data();
      const auto& [plan, begin, end] = tasks_[round][t];
      routines_.addToRows(
          *plan, begin, end,
          {buffer_.data(), y, scale, 0, 1, nullptr, spareRow + widest_, spareRow, nullptr, rearrangements});
    });
  }
}

}  // namespace fockspace
