#include "basis/representatives.hpp"

namespace fockspace {
namespace {

constexpr std::size_t imagesPerTask = 1 << 21;

using Key = OrbitTables::Key;

struct RowRange {
  const Layout::Block* block;
  std::size_t begin, end;
};

class RowSearch {
 public:
  RowSearch(const OrbitTables& orbits, const std::vector<Key>& mostFromColumns)
      : orbits_(orbits),
        mostFromColumns_(mostFromColumns),
        rowImages_(orbits.width()),
        images_(orbits.width()) {}

  void search(State row, const std::vector<State>& columns, std::vector<Orbit>& found) {
    orbits_.images(row, rowImages_.data());
    // Most rows have an image that is smaller whatever the column.
    for (std::size_t g = 1; g < orbits_.order(); ++g) {
      if (rowImages_[g] + mostFromColumns_[g] < rowImages_[0]) return;
    }
    const Key* addends[1 + OrbitTables::mostNibbles] = {rowImages_.data()};
    for (const State column : columns) {
      const int count = 1 + orbits_.rowsFor(column, addends + 1);
      const int fixing = routines_.countIfFirstIsSmallest(addends, count, orbits_.width(), images_.data());
      if (fixing == 0) continue;
      // The padding of the list of images counts as copies of the identity.
      const std::uint32_t stabilizerOrder = fixing - (orbits_.width() - orbits_.order());
      if (stabilizerOrder > 1 && vanishes(row | column)) continue;
      found.push_back({row | column, images_[0], std::uint32_t(orbits_.order() / stabilizerOrder)});
    }
  }

 private:
  // Unless U_g |state> = χ(g) |state> for every g that fixes the state.
  bool vanishes(State state) const {
    for (std::size_t g = 1; g < orbits_.order(); ++g) {
      if (images_[g] == images_[0] && std::abs(orbits_.ratio(g, state) - 1.0) > phaseNoise) return true;
    }
    return false;
  }

  const simd::Routines& routines_ = simd::fastest();
  const OrbitTables& orbits_;
  const std::vector<Key>& mostFromColumns_;
  Buffer<Key> rowImages_, images_;
};

}  // namespace

std::vector<std::vector<Orbit>> findOrbits(const Space& space, const Layout& layout,
                                           const OrbitTables& orbits, const Context& context) {
  std::vector<Key> mostFromColumns(orbits.order());
  for (std::size_t g = 0; g < orbits.order(); ++g) {
    for (const int mode : layout.cut().columnModes) {
      mostFromColumns[g] += std::max<Key>(0, orbits.unit(mode, g) * (space.modes[mode].dim - 1));
    }
  }
  std::vector<RowRange> ranges;
  for (const Layout::Block& block : layout.blocks()) {
    const std::size_t step = 1 + imagesPerTask / (block.columns.size() * orbits.width());
    for (std::size_t row = 0; row < block.rows.size(); row += step) {
      ranges.push_back({&block, row, std::min(row + step, block.rows.size())});
    }
  }
  std::vector<std::vector<Orbit>> pieces(ranges.size());
  context.parallelFor(ranges.size(), [&](std::size_t task, int) {
    const auto [block, begin, end] = ranges[task];
    RowSearch search(orbits, mostFromColumns);
    for (std::size_t row = begin; row < end; ++row)
      search.search(block->rows[row], block->columns, pieces[task]);
    pieces[task].shrink_to_fit();
  });
  return pieces;
}

}  // namespace fockspace
