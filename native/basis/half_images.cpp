#include "basis/half_images.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

constexpr std::size_t imagesPerTask = 4096;

// Under which the key of a state is the state itself.
Cut plainOrder(const Space& space) {
  Cut cut{std::vector<int>(space.size()), {}};
  std::iota(cut.rowModes.rbegin(), cut.rowModes.rend(), 0);
  return cut;
}

// visit(block, position in it) for each of the half states, which `firsts` numbers through the blocks.
void forEachHalfState(const std::vector<std::size_t>& firsts, std::size_t grain, const Context& context,
                      auto visit) {
  context.parallelRanges(firsts.back(), grain, [&](std::size_t begin, std::size_t end) {
    std::size_t block = std::ranges::upper_bound(firsts, begin) - firsts.begin() - 1;
    for (std::size_t k = begin; k < end; ++k) {
      while (k >= firsts[block + 1]) ++block;
      visit(block, k - firsts[block]);
    }
  });
}

}  // namespace

HalfImages::HalfImages(const Space& space, std::shared_ptr<const Layout> whole, const SymmetryGroup& group,
                       const Context& context)
    : fermions_(space.fermions),
      rowBits_(space.bitsOf(whole->cut().rowModes)),
      whole_(std::move(whole)),
      orbits_(space, group, plainOrder(space), context) {
  const auto isRowMode = [&](int mode) { return (space.modes[mode].bits() & rowBits_) != 0; };
  const int rowMode = *std::ranges::find_if(whole_->cut().rowModes, isRowMode);
  for (std::size_t g = 0; g < orbits_.order(); ++g) {
    if (isRowMode(group.elements()[g].map.image[rowMode])) {
      keepers_.push_back(g);
    } else {
      exchange_ = g;
    }
  }
  sortElements(group);
  bytes_ = bytesFor(*whole_, keepers_.size()) + orbits_.bytes();
  context.requireMemory(bytes_, "The symmetric basis");
  for (const Layout::Block& block : whole_->blocks()) {
    firstRows_.push_back(firstRows_.back() + block.rows.size());
    firstColumns_.push_back(firstColumns_.back() + block.columns.size());
  }
  findKeptRows(context);

  std::vector<Layout::Block> blocks(whole_->blocks().size());
  context.parallelFor(blocks.size(), [&](std::size_t b, int) { blocks[b].columns = orderedColumns(b); });
  for (const KeptRow& row : keptRows_) blocks[row.block].rows.push_back(row.state);
  kept_ = std::make_shared<Layout>(*whole_, std::move(blocks), context);
  for (KeptRow& row : keptRows_) {
    const Layout::Block& block = kept_->blocks()[row.block];
    row.offset = block.offset + kept_->findRow(row.state)->position * block.columns.size();
  }
  tabulateColumns(context);
  if (hasExchange()) tabulateMirrors();
}

double HalfImages::bytesFor(const Layout& whole, double elements) {
  double bytes = 2 * whole.bytes();
  for (const Layout::Block& block : whole.blocks()) {
    bytes += block.rows.size() * (sizeof(RowImage) + 2 * sizeof(KeptRow) / elements) +
             block.columns.size() * (sizeof(ColumnMirror) + elements * sizeof(std::uint32_t));
  }
  return bytes;
}

HalfImages::Images HalfImages::imagesOf(State state) const {
  Images images(orbits_.width());
  orbits_.images(state, images.data());
  return images;
}

Complex HalfImages::factorOf(std::size_t g, State state, const Images& images) const {
  return orbits_.ratio(g, state) * (whole_->signOf(state) * whole_->signOf(images[g]));
}

// The order of the columns follows this one, which does not depend on the generators.
void HalfImages::sortElements(const SymmetryGroup& group) {
  std::ranges::stable_sort(keepers_, {}, [&](std::size_t g) {
    return std::tie(group.elements()[g].map.image, group.elements()[g].map.isReversed);
  });
}

// The kept row of an orbit is its first in the layout. In each block, those with the smallest stabilizers
// come first, so that tiles of rows are alike.
void HalfImages::findKeptRows(const Context& context) {
  rowImages_.resize(firstRows_.back());
  constexpr std::uint32_t unseen = UINT32_MAX;
  std::ranges::fill(rowImages_, RowImage{unseen, 0, 0});
  const auto imageAt = [&](StatePlace place) -> RowImage& {
    return rowImages_[firstRows_[place.tag] + place.position];
  };
  GrowthGuard guard(context, "The symmetric basis");
  for (std::size_t b = 0, number = 0; b < whole_->blocks().size(); ++b) {
    for (const State row : whole_->blocks()[b].rows) {
      if (rowImages_[number++].kept != unseen) continue;
      KeptRow& kept = keptRows_.emplace_back(KeptRow{row, b, 0, {}});
      const Images images = imagesOf(row);
      for (std::uint32_t k = 0; k < keepers_.size(); ++k) {
        imageAt(placeOfRow(images[keepers_[k]])).kept = keptRows_.size() - 1;
        if ((images[keepers_[k]] & rowBits_) == row)
          kept.stabilizer.emplace_back(k, factorOf(keepers_[k], row, images));
        guard.add(0);
      }
    }
  }
  std::vector<std::uint32_t> newNumbers(keptRows_.size());
  std::ranges::stable_sort(keptRows_, {},
                           [](const KeptRow& row) { return std::pair(row.block, row.stabilizer.size()); });
  for (std::size_t k = 0; k < keptRows_.size(); ++k)
    newNumbers[imageAt(placeOfRow(keptRows_[k].state)).kept] = k;

  forEachHalfState(firstRows_, 16 + imagesPerTask / keepers_.size(), context,
                   [&](std::size_t b, std::size_t r) {
                     const State row = whole_->blocks()[b].rows[r];
                     const Images images = imagesOf(row);
                     RowImage& image = rowImages_[firstRows_[b] + r];
                     image.kept = newNumbers[image.kept];
                     while ((images[keepers_[image.element]] & rowBits_) != keptRows_[image.kept].state)
                       ++image.element;
                     image.factor = factorOf(keepers_[image.element], row, images);
                   });
}

// With each orbit in one place, the elements move the columns only a little, which a kernel does in
// registers. A group of two rearranges too few rows to repay that: the plain order suits the terms that cross
// the cut.
std::vector<State> HalfImages::orderedColumns(std::size_t b) const {
  const Layout::Block& block = whole_->blocks()[b];
  std::vector<State> columns;
  if (keepers_.size() <= 2) {
    columns = block.columns;
  } else {
    std::vector<std::size_t> keepersOfBlock;
    const Images ofRow = imagesOf(block.rows[0]);
    std::ranges::copy_if(keepers_, std::back_inserter(keepersOfBlock),
                         [&](std::size_t g) { return placeOfRow(ofRow[g]).tag == b; });
    std::vector<bool> isPlaced(block.columns.size());
    std::vector<State> ofShortOrbits;  // they come last, so that the others lie at even steps
    for (std::size_t c = 0; c < block.columns.size(); ++c) {
      if (isPlaced[c]) continue;
      const Images images = imagesOf(block.columns[c]);
      std::vector<State> orbit;
      for (const std::size_t g : keepersOfBlock) {
        const std::size_t position = block.columnIndex.find(images[g] & ~rowBits_)->position;
        if (!isPlaced[position]) orbit.push_back(block.columns[position]);
        isPlaced[position] = true;
      }
      std::ranges::copy(orbit,
                        std::back_inserter(orbit.size() < keepersOfBlock.size() ? ofShortOrbits : columns));
    }
    std::ranges::copy(ofShortOrbits, std::back_inserter(columns));
  }
  if (!hasExchange()) return columns;
  std::vector<std::pair<std::uint32_t, State>> byMirror;
  for (const State column : columns)
    byMirror.emplace_back(imageOf(placeOfRow(imagesOf(column)[exchange_])).kept, column);
  std::ranges::stable_sort(byMirror, {}, [](const auto& entry) { return entry.first; });
  for (std::size_t c = 0; c < columns.size(); ++c) columns[c] = byMirror[c].second;
  return columns;
}

void HalfImages::tabulateColumns(const Context& context) {
  const std::size_t elements = keepers_.size();
  const Images ofNothing = imagesOf(0);
  std::vector<Complex> constants;
  for (const std::size_t g : keepers_) constants.push_back(factorOf(g, 0, ofNothing));
  std::vector<const StateIndex*> targets;  // by block and element
  for (const Layout::Block& block : whole_->blocks()) {
    const Images images = imagesOf(block.rows[0]);
    for (const std::size_t g : keepers_)
      targets.push_back(&kept_->blocks()[placeOfRow(images[g]).tag].columnIndex);
  }
  columnImages_ = Buffer<std::uint32_t>(elements * firstColumns_.back());
  forEachHalfState(firstColumns_, 64 + imagesPerTask / elements, context, [&](std::size_t b, std::size_t c) {
    const State column = kept_->blocks()[b].columns[c];
    const Images images = imagesOf(column);
    for (std::size_t k = 0; k < elements; ++k) {
      const bool isNegated =
          orbits_.hasSigns() && (factorOf(keepers_[k], column, images) * std::conj(constants[k])).real() < 0;
      const StatePlace* place = targets[b * elements + k]->find(images[keepers_[k]] & ~rowBits_);
      columnImages_[k * firstColumns_.back() + firstColumns_[b] + c] =
          place->position | (isNegated ? negated : 0);
    }
  });
}

void HalfImages::tabulateMirrors() {
  const Complex constant = factorOf(exchange_, 0, imagesOf(0));
  const auto isOdd = [&](State state) { return paritySign(state & fermions_) < 0; };
  for (const Layout::Block& block : kept_->blocks()) {
    for (const State column : block.columns) {
      const Images images = imagesOf(column);
      const StatePlace place = placeOfRow(images[exchange_]);
      mirrors_.push_back({imageOf(place), place.tag, isOdd(column)});
      mirrors_.back().row.factor *= factorOf(exchange_, column, images) * std::conj(constant);
    }
  }
  for (KeptRow& row : keptRows_) {
    const Images images = imagesOf(row.state);
    const Layout::Block& block = kept_->blocks()[mirrors(row.block)[0].block];
    row.mirrorColumn = block.columnIndex.find(images[exchange_] & ~rowBits_)->position;
    row.mirrorFactor = factorOf(exchange_, row.state, images);
    row.isOdd = isOdd(row.state);
  }
}

}  // namespace fockspace
