#include "basis/orbit_layout.hpp"

#include <algorithm>
#include <map>

namespace fockspace {
namespace {

// For each vector: what a list of representatives takes.
constexpr double mostBytesPerVector = 48;

// Rows with the same stabilizer in the same block have the same ties.
using TiesKey = std::pair<std::size_t, std::vector<std::tuple<std::uint32_t, double, double>>>;

TiesKey keyOf(const HalfImages::KeptRow& row) {
  TiesKey key{row.block, {}};
  for (const auto& [element, factor] : row.stabilizer)
    key.second.emplace_back(element, factor.real(), factor.imag());
  return key;
}

// The elements that keep both halves.
double countKeepers(const Cut& cut, const SymmetryGroup& group) {
  return std::ranges::count_if(group.elements(), [&](const Symmetry& g) {
    return std::ranges::count(cut.columnModes, g.map.image[cut.columnModes[0]]) > 0;
  });
}

}  // namespace

bool OrbitLayout::takes(const Constraints& constraints, const SymmetryGroup& group) {
  for (const auto& [map, character] : group.generators()) {
    if (!map.isReal()) return false;
    for (const Limit& limit : constraints.limits) {
      const auto& weights = limit.upper.weights;
      for (std::size_t m = 0; m < weights.size(); ++m) {
        if (weights[map.image[m]] != weights[m] || (map.isReversed[m] && weights[m] != 0)) return false;
      }
    }
  }
  return true;
}

// At best the sector is one square block, whose rows and columns take about this much each.
bool OrbitLayout::maySuit(double size, const SymmetryGroup& group) {
  constexpr double bytesPerHalfState = 100;
  return 2 * std::sqrt(size) * bytesPerHalfState <= mostBytesPerVector * size / group.elements().size();
}

bool OrbitLayout::suits(const Layout& whole, const SymmetryGroup& group) {
  const double order = group.elements().size();
  return whole.size() > 0 && HalfImages::bytesFor(whole, countKeepers(whole.cut(), group)) <=
                                 mostBytesPerVector * whole.size() / order;
}

// A block has about one set of ties for each element, or for each of its kept rows if those are fewer. With
// an exchange they cover half of the columns, and one more set the diagonal.
double OrbitLayout::bytesFor(const Layout& whole, const SymmetryGroup& group) {
  const double keepers = countKeepers(whole.cut(), group), share = keepers / group.elements().size();
  double bytes = HalfImages::bytesFor(whole, keepers);
  for (const Layout::Block& block : whole.blocks()) {
    const double sets = 1 + share * std::min(keepers, 2 * block.rows.size() / keepers);
    bytes += sets * block.columns.size() * (sizeof(Tie) + sizeof(std::uint32_t));
  }
  return bytes;
}

OrbitLayout::OrbitLayout(const Space& space, std::shared_ptr<const Layout> whole, const SymmetryGroup& group,
                         const Context& context)
    : images_(space, std::move(whole), group, context),
      rowBits_(space.bitsOf(images_.whole().cut().rowModes)),
      norm_(1 / std::sqrt(group.elements().size())),
      segmentsPerRow_(images_.hasExchange() ? 2 : 1) {
  // Each set of ties is found for one segment, and the rows that share it use as many columns as they hold.
  std::vector<std::pair<Segment, bool>> examples;
  std::vector<std::optional<std::size_t>> exampleOfSegment;
  std::map<TiesKey, std::size_t> shared;
  for (std::uint32_t kept = 0; kept < images_.keptRows().size(); ++kept) {
    const HalfImages::KeptRow& row = images_.keptRows()[kept];
    const std::uint32_t width = images_.kept().blocks()[row.block].columns.size();
    std::uint32_t below = width, upToDiagonal = width;
    if (images_.hasExchange()) {
      const auto mirrors = images_.mirrors(row.block);
      const auto diagonal = std::ranges::equal_range(mirrors, kept, {}, [](auto& m) { return m.row.kept; });
      below = diagonal.begin() - mirrors.begin();
      upToDiagonal = diagonal.end() - mirrors.begin();
    }
    segments_.push_back({kept, 0, below, 0, 0, nullptr});
    exampleOfSegment.emplace_back();
    if (row.stabilizer.size() > 1 && below > 0) {
      const auto [entry, isNew] = shared.try_emplace(keyOf(row), examples.size());
      if (isNew) examples.emplace_back();
      examples[entry->second] = {segments_.back(), false};
      exampleOfSegment.back() = entry->second;
    }
    if (!images_.hasExchange()) continue;
    segments_.push_back({kept, below, upToDiagonal, 0, 0, nullptr});
    exampleOfSegment.emplace_back(examples.size());
    examples.emplace_back(segments_.back(), true);
  }

  bytesOfTies_ = segments_.size() * sizeof(Segment);
  for (const auto& [segment, withExchange] : examples)
    bytesOfTies_ +=
        sizeof(Ties) + (segment.endColumn - segment.firstColumn) * (sizeof(Tie) + sizeof(std::uint32_t));
  context.requireMemory(bytesOfTies_, "The symmetric basis");
  ties_.resize(examples.size());
  context.parallelFor(
      ties_.size(), [&](std::size_t k, int) { ties_[k] = findTies(examples[k].first, examples[k].second); });

  for (std::size_t s = 0; s < segments_.size(); ++s) {
    Segment& segment = segments_[s];
    segment.first = size_;
    segment.count = segment.endColumn - segment.firstColumn;
    if (exampleOfSegment[s]) {
      segment.ties = &ties_[*exampleOfSegment[s]];
      const auto& columns = segment.ties->columns;
      segment.count = std::ranges::lower_bound(columns, segment.endColumn) - columns.begin();
    }
    size_ += segment.count;
  }
}

// A column that some elements take to itself has the amplitude sqrt(their number), or 0 if any has a factor
// other than 1.
OrbitLayout::Ties OrbitLayout::findTies(const Segment& segment, bool withExchange) const {
  const HalfImages::KeptRow& row = images_.keptRows()[segment.kept];
  Ties ties;
  ties.byColumn.reserve(segment.endColumn - segment.firstColumn);
  for (std::uint32_t column = segment.firstColumn; column < segment.endColumn; ++column) {
    HalfImages::Equivalent first{segment.kept, column, 1};
    double fixing = 0;
    bool vanishes = false;
    const auto tryStabilizerOn = [&](const HalfImages::Equivalent& start) {
      for (const auto& [element, rowFactor] : row.stabilizer) {
        const std::uint32_t image = images_.columnImages(element, row.block)[start.column];
        const std::uint32_t other = image & ~HalfImages::negated;
        if (other > first.column) continue;
        const Complex factor = start.factor * rowFactor * HalfImages::signOf(image);
        if (other < first.column) first = {segment.kept, other, factor};
        if (other == column) ++fixing;
        if (other == column && std::norm(factor - 1.0) > phaseNoise * phaseNoise) vanishes = true;
      }
    };
    tryStabilizerOn({segment.kept, column, 1});
    if (withExchange) tryStabilizerOn(images_.mirrored(segment.kept, column));
    if (first.column < column) {
      const Tie earlier = ties.byColumn[first.column - segment.firstColumn];
      ties.byColumn.push_back({earlier.position, first.factor * earlier.amplitude});
    } else {
      ties.byColumn.push_back({std::uint32_t(ties.columns.size()), vanishes ? 0 : std::sqrt(fixing)});
      if (!vanishes) ties.columns.push_back(column);
    }
  }
  return ties;
}

bool OrbitLayout::areUntied(std::size_t firstRow, std::size_t endRow) const {
  for (std::size_t kept = firstRow; kept < endRow; ++kept) {
    const Segment& segment = segmentsOf(kept)[0];
    if (segment.ties ||
        segment.count < images_.kept().blocks()[images_.keptRows()[kept].block].columns.size())
      return false;
  }
  return true;
}

std::size_t OrbitLayout::firstRowFrom(std::size_t position) const {
  const std::size_t segment =
      std::ranges::lower_bound(segments_, position, {}, &Segment::first) - segments_.begin();
  return (segment + segmentsPerRow_ - 1) / segmentsPerRow_;
}

void OrbitLayout::representatives(std::size_t begin, std::span<Representative> out) const {
  if (out.empty()) return;
  auto segment = std::ranges::upper_bound(segments_, begin, {}, &Segment::first) - 1;
  for (std::size_t k = 0, position = begin - segment->first; k < out.size(); ++segment, position = 0) {
    const HalfImages::KeptRow& row = images_.keptRows()[segment->kept];
    const std::vector<State>& columns = images_.kept().blocks()[row.block].columns;
    for (; k < out.size() && position < segment->count; ++k, ++position) {
      const std::size_t column =
          segment->ties ? segment->ties->columns[position] : segment->firstColumn + position;
      const State state = row.state | columns[column];
      out[k] = {state, images_.whole().signOf(state) * norm_ * segment->tieAt(column).amplitude.real()};
    }
  }
}

Location OrbitLayout::locate(State state) const {
  const StatePlace* row = images_.whole().findRow(state & rowBits_);
  if (!row) return {};
  const StatePlace* column = images_.kept().blocks()[row->tag].columnIndex.find(state & ~rowBits_);
  if (!column) return {};
  const HalfImages::RowImage& rowImage = images_.imageOf(*row);
  return locate(state, rowImage, images_.columnImages(rowImage.element, row->tag)[column->position]);
}

Location OrbitLayout::locate(State state, const HalfImages::RowImage& rowImage, std::uint32_t image) const {
  HalfImages::Equivalent place{
      rowImage.kept, image & ~HalfImages::negated,
      rowImage.factor * (HalfImages::signOf(image) * images_.whole().signOf(state) * norm_)};
  if (place.column >= heldColumns(place.kept)) {
    const Complex before = place.factor;
    place = images_.mirrored(place.kept, place.column);
    place.factor *= before;
  }
  const auto segments = segmentsOf(place.kept);
  const Segment& segment = place.column < segments[0].endColumn ? segments[0] : segments.back();
  const Tie tie = segment.tieAt(place.column);
  if (tie.amplitude == 0.0) return {};
  return {segment.first + tie.position, place.factor * tie.amplitude};
}

// Each step of `locate` waits for memory, so all neighbours take a step before any takes the next.
class OrbitLayout::Finder final : public NeighbourFinder {
 public:
  Finder(const OrbitLayout& layout, const Moves& moves) : layout_(layout) {
    for (const Move& move : moves) deltas_.push_back(move.delta);
  }

  void locate(State state, std::span<const std::uint32_t> moves, Location* found,
              std::vector<std::int64_t>&) const override {
    for (std::size_t k = 0; k < moves.size(); k += batch)
      locateSome(state, moves.subspan(k, std::min(batch, moves.size() - k)), found + k);
  }

 private:
  static constexpr std::size_t batch = 64;

  void locateSome(State state, std::span<const std::uint32_t> moves, Location* found) const {
    const HalfImages& images = layout_.images_;
    const auto columnsBeside = [&](const StatePlace& row) -> auto& {
      return images.kept().blocks()[row.tag].columnIndex;
    };
    const auto columnOf = [&](std::size_t k) { return (state + deltas_[moves[k]]) & ~layout_.rowBits_; };
    const StatePlace* rows[batch];
    const std::uint32_t* columnImages[batch];
    for (std::size_t k = 0; k < moves.size(); ++k) {
      rows[k] = images.whole().findRow((state + deltas_[moves[k]]) & layout_.rowBits_);
      if (rows[k]) columnsBeside(*rows[k]).prefetch(columnOf(k));
    }
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const StatePlace* column = rows[k] ? columnsBeside(*rows[k]).find(columnOf(k)) : nullptr;
      columnImages[k] =
          column ? images.columnImages(images.imageOf(*rows[k]).element, rows[k]->tag) + column->position
                 : nullptr;
      __builtin_prefetch(columnImages[k]);
    }
    for (std::size_t k = 0; k < moves.size(); ++k) {
      found[k] = columnImages[k]
                     ? layout_.locate(state + deltas_[moves[k]], images.imageOf(*rows[k]), *columnImages[k])
                     : Location{};
    }
  }

  const OrbitLayout& layout_;
  std::vector<State> deltas_;
};

std::unique_ptr<NeighbourFinder> OrbitLayout::neighbourFinder(const Moves& moves, const Context&) const {
  return std::make_unique<Finder>(*this, moves);
}

}  // namespace fockspace
