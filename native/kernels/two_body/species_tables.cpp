#include "kernels/two_body/species_tables.hpp"

#include <map>
#include <set>
#include <unordered_set>

#include "runtime/random.hpp"

namespace fockspace {
namespace {

// Cycles for one pack, from profiles of molecules on a Zen 5.
constexpr double cyclesToTranspose = 3, cyclesPerEntry = 1.3, cyclesPerCoupling = 0.6, cyclesPerSlot = 2;

constexpr std::size_t sampledStates = 4;
// Covers the error of the sample, and the slack of growing arrays.
constexpr double margin = 1.5;

class HalfMatrixBuilder {
 public:
  HalfMatrixBuilder(std::size_t size, std::size_t lanes) : lanes_(lanes), sums_(size), isReached_(size) {}

  // Sums the elements of one row by their source. `find` gives the position of a state, if it has one.
  template <typename Find>
  void collect(const HalfOperator& half, State target, Find find) {
    for (const std::uint32_t source : reached_) {
      sums_[source] = 0;
      isReached_[source] = false;
    }
    reached_.clear();
    half.forEachSource(target, [&](State state, Complex value) {
      const StatePlace* source = find(state);
      if (!source) return;
      if (!std::exchange(isReached_[source->position], true)) reached_.push_back(source->position);
      sums_[source->position] += value;
    });
  }

  // Adds a real row. place(source, value) makes the entries of each collected element, by calling `add`.
  template <typename Place>
  void addRow(GrowthGuard& guard, Place place) {
    for (const std::uint32_t source : reached_) place(source, sums_[source]);
    while (values_.size() % simd::TileMatrix<double>::step != 0) {
      matrix_.sources.push_back(0);
      values_.push_back(0);
    }
    guard.add(double(values_.size() - matrix_.starts.back()) * HalfMatrix::bytesPerEntry / 2);
    matrix_.starts.push_back(values_.size());
  }

  void add(std::size_t source, double value) {
    if (value == 0) return;
    matrix_.sources.push_back(source * lanes_);
    values_.push_back(value);
  }

  HalfMatrix finish() && {
    matrix_.sources.shrink_to_fit();
    matrix_.values = BothPrecisions(std::move(values_));
    return std::move(matrix_);
  }

 private:
  std::size_t lanes_;
  std::vector<Complex> sums_;
  std::vector<char> isReached_;
  std::vector<std::uint32_t> reached_;
  std::vector<double> values_;
  HalfMatrix matrix_;
};

// A column with one particle more than an intermediate state, and the rank of that particle's mode.
struct Extension {
  std::size_t column, rank;
  bool isNegative, isOdd;
};

bool signsAlternate(const std::vector<Extension>& extensions) {
  return std::ranges::adjacent_find(extensions, {}, &Extension::isNegative) == extensions.end();
}

class CouplingsBuilder {
 public:
  CouplingsBuilder(std::size_t sourceBlock, const CrossTerms& cross, const TwoBodyProblem& problem)
      : couplings_{sourceBlock, {}, {}},
        lanes_(problem.routines->lanes),
        parts_(problem.parts()),
        modes_(cross.columnModes().size()),
        planes_(cross.planes()) {}

  // Whether the slots of a SymmetricGroup have bits enough.
  bool canPack(std::size_t columns) const {
    return modes_ * lanes_ <= 1 << bits && columns * parts_ * lanes_ <= 1 << (32 - bits);
  }

  // The odd modes come first.
  void addSymmetric(std::vector<Extension> slots) {
    std::size_t split = std::ranges::count_if(slots, &Extension::isOdd);
    if (2 * split > slots.size()) {
      std::ranges::reverse(slots);
      split = slots.size() - split;
    }
    auto& list = couplings_.symmetric[{slots.size(), split}];
    list.shape = {0, slots.size(), split, modes_, nullptr};
    for (std::size_t part = 0; part < parts_; ++part) {
      for (const Extension& slot : slots)
        list.slots.push_back(offsetOf(slot, part) << bits | slot.rank * lanes_);
      if (slots.size() % 2 == 1) list.slots.push_back(0);
      list.firstTargets.push_back(firstColumnOf(slots));
    }
  }

  // A real V takes the two parts of a complex vector one after the other, and a complex V both at once.
  void addGeneral(const std::vector<Extension>& sources, const std::vector<Extension>& targets) {
    const std::size_t partsAtOnce = planes_ > 1 ? 2 : 1;
    for (std::size_t firstPart = 0; firstPart < parts_; firstPart += partsAtOnce) {
      std::vector<simd::CouplingSlot> in, out;
      for (std::size_t part = 0; part < partsAtOnce; ++part) {
        const auto slotOf = [&](const Extension& extension, std::size_t place) {
          return simd::CouplingSlot{offsetOf(extension, firstPart + part), std::uint16_t(place * lanes_),
                                    extension.isNegative};
        };
        for (const Extension& s : sources) in.push_back(slotOf(s, s.rank * planes_ + planes_ / 2 - part));
        for (const Extension& r : targets) out.push_back(slotOf(r, r.rank * modes_ * planes_ + part));
      }
      for (std::size_t first = 0; first < in.size(); first += simd::CouplingGroup::mostSources) {
        const std::size_t count = std::min(simd::CouplingGroup::mostSources, in.size() - first);
        auto& list = couplings_.general[{count, out.size()}];
        list.shape = {0, count, out.size(), nullptr};
        list.slots.insert(list.slots.end(), in.begin() + first, in.begin() + first + count);
        list.slots.insert(list.slots.end(), out.begin(), out.end());
        list.firstTargets.push_back(firstColumnOf(targets));
      }
    }
  }

  ColumnCouplings finish() && {
    for (auto& [shape, list] : couplings_.general) list.slots.shrink_to_fit();
    return std::move(couplings_);
  }

 private:
  static constexpr std::size_t bits = simd::SymmetricGroup::couplingBits;

  std::uint32_t offsetOf(const Extension& extension, std::size_t part) const {
    return (parts_ * extension.column + part) * lanes_;
  }
  static std::uint32_t firstColumnOf(const std::vector<Extension>& targets) {
    return std::ranges::min_element(targets, {}, &Extension::column)->column;
  }

  ColumnCouplings couplings_;
  std::size_t lanes_, parts_, modes_, planes_;
};

// The mean of count(state) over a few of the states.
template <typename Count>
double sampleMean(const std::vector<State>& states, Count count) {
  double sum = 0;
  for (std::size_t k = 0; k < sampledStates; ++k) sum += count(states[scramble(k + 1) % states.size()]);
  return sum / sampledStates;
}

double meanRowLength(const HalfOperator& half, const std::vector<State>& states) {
  return sampleMean(states, [&](State target) {
    std::set<State> sources;
    half.forEachSource(target, [&](State source, Complex) { sources.insert(source); });
    return sources.size() * (half.isComplex() ? 2 : 1) + simd::TileMatrix<double>::step;
  });
}

}  // namespace

SpeciesTerms::SpeciesTerms(const TwoBodyProblem& problem)
    : problem_(problem),
      order_(problem.space, problem.layout->cut()),
      onRows_(*problem.operation, problem.space.bitsOf(problem.layout->cut().rowModes), order_),
      onColumns_(*problem.operation, problem.space.bitsOf(problem.layout->cut().columnModes), order_),
      cross_(*problem.operation, problem.space, problem.layout->cut()) {}

KernelCost SpeciesTerms::forecast(const Context& context) const {
  const Layout& layout = *problem_.layout;
  const double lanes = problem_.routines->lanes, modes = cross_.columnModes().size();
  KernelCost cost{0, double(cross_.lineCount()) * cross_.lineLength() * BothPrecisions::bytesPerNumber};
  double longestSide = 0;
  for (const Layout::Block& block : layout.blocks()) {
    context.checkpoint();
    const double rows = block.rows.size(), width = block.columns.size() * problem_.parts();
    std::set<std::uint32_t> sourceBlocks{std::uint32_t(&block - layout.blocks().data())};
    const double links = sampleMean(block.rows, [&](State row) {
      double count = 1;
      cross_.forEachSource(row, order_, [&](State source, std::uint32_t) {
        const StatePlace* place = source == row ? nullptr : layout.findRow(source);
        if (place) sourceBlocks.insert(place->tag);
        count += place != nullptr;
      });
      return count;
    });
    const double slots =
        sampleMean(block.columns, [&](State column) { return countBits(column & cross_.columnBits()); });
    const double sources = (modes - slots + 1) / sourceBlocks.size() * (cross_.isComplex() ? 2 : 1);
    const double rowEntries = rows * meanRowLength(onRows_, block.rows);
    const double columnEntries = width * meanRowLength(onColumns_, block.columns);
    const double perLink = cyclesToTranspose * (width + cross_.lineLength()) +
                           width * slots * (cyclesPerSlot + cyclesPerCoupling * sources);
    // Rows differ in how their links divide among the blocks, which leaves lanes idle.
    const double batches = links + sourceBlocks.size() - 1;
    cost.cycles += std::ceil(rows / lanes) * (batches * perLink + cyclesPerEntry * columnEntries) +
                   std::ceil(width / lanes) * (cyclesPerEntry * rowEntries + 2 * cyclesToTranspose * rows);
    const double slotCount =
        width * slots * sourceBlocks.size() * (2 + sources / simd::CouplingGroup::mostSources);
    cost.bytes += (rowEntries + columnEntries) * HalfMatrix::bytesPerEntry +
                  rows * ((links + modes) * sizeof(CrossLinks::Link) + sizeof(CrossLinks::Row)) +
                  slotCount * sizeof(simd::CouplingSlot);
    longestSide = std::max({longestSide, rows, width});
  }
  const double scratch = (5 * longestSide + 2 * cross_.lineLength()) * lanes * sizeof(double);
  return {cost.cycles, margin * cost.bytes + context.threads() * scratch};
}

HalfMatrix SpeciesTerms::rowMatrix(std::size_t block, GrowthGuard& guard) const {
  const std::vector<State>& rows = problem_.layout->blocks()[block].rows;
  HalfMatrixBuilder builder(rows.size(), problem_.routines->lanes);
  for (const State row : rows) {
    builder.collect(onRows_, row, [&](State source) {
      const StatePlace* place = problem_.layout->findRow(source);
      return place && place->tag == block ? place : nullptr;
    });
    builder.addRow(guard, [&](std::size_t source, Complex value) {
      builder.add(source, value.real());
      builder.add(rows.size() + source, value.imag());
    });
  }
  return std::move(builder).finish();
}

HalfMatrix SpeciesTerms::columnMatrix(std::size_t block, GrowthGuard& guard) const {
  const Layout::Block& states = problem_.layout->blocks()[block];
  const std::size_t parts = problem_.parts();
  HalfMatrixBuilder builder(states.columns.size(), problem_.routines->lanes);
  for (const State column : states.columns) {
    builder.collect(onColumns_, column, [&](State source) { return states.columnIndex.find(source); });
    for (std::size_t part = 0; part < parts; ++part) {
      builder.addRow(guard, [&](std::size_t source, Complex value) {
        builder.add(parts * source + part, value.real());
        builder.add(parts * source + 1 - part, part == 0 ? -value.imag() : value.imag());
      });
    }
  }
  return std::move(builder).finish();
}

CrossLinks SpeciesTerms::crossLinks(std::size_t block, bool isSymmetric, GrowthGuard& guard) const {
  const Layout& layout = *problem_.layout;
  CrossLinks result;
  std::set<std::size_t> sourceBlocks{block};
  for (const State row : layout.blocks()[block].rows) {
    CrossLinks::Row& own = result.rows.emplace_back();
    own.position = result.rows.size() - 1;
    cross_.forEachSource(row, order_, [&](State source, std::uint32_t line) {
      if (source == row) return own.ownLines.push_back(line);
      const StatePlace* place = layout.findRow(source);
      if (!place) return;
      own.links[cross_.isOdd(line)].push_back({place->tag, place->position, line});
      sourceBlocks.insert(place->tag);
    });
    std::size_t bytes = sizeof own + own.ownLines.capacity() * sizeof(std::uint32_t);
    for (auto& links : own.links) {
      std::ranges::stable_sort(links, {}, &CrossLinks::Link::block);
      links.shrink_to_fit();
      bytes += links.size() * sizeof(CrossLinks::Link);
    }
    result.bytes += bytes;
    guard.add(bytes);
  }
  std::ranges::stable_sort(result.rows, {}, [](const CrossLinks::Row& row) {
    return std::pair(row.links[1].size(), row.links[0].size());
  });

  // In the order of the first column that each leads to.
  std::vector<State> intermediates;
  std::unordered_set<State> seen;
  for (const State column : layout.blocks()[block].columns) {
    for (State bits = column & cross_.columnBits(); bits; bits &= bits - 1) {
      if (seen.insert(column ^ lowestBit(bits)).second) intermediates.push_back(column ^ lowestBit(bits));
    }
    guard.add(0);
  }
  for (const std::size_t from : sourceBlocks) {
    result.channels.push_back(couplingsBetween(from, block, intermediates, isSymmetric, guard));
    for (const auto& [shape, list] : result.channels.back().general) result.bytes += list.bytes();
    for (const auto& [shape, list] : result.channels.back().symmetric) result.bytes += list.bytes();
  }
  return result;
}

ColumnCouplings SpeciesTerms::couplingsBetween(std::size_t from, std::size_t to,
                                               const std::vector<State>& intermediates, bool isSymmetric,
                                               GrowthGuard& guard) const {
  const auto& blocks = problem_.layout->blocks();
  const auto extensionsOf = [&](State rest, std::size_t block) {
    std::vector<Extension> extensions;
    for (std::size_t rank = 0; rank < cross_.columnModes().size(); ++rank) {
      const State mode = cross_.columnModes()[rank];
      const StatePlace* place = rest & mode ? nullptr : blocks[block].columnIndex.find(rest | mode);
      if (place)
        extensions.push_back(
            {place->position, rank, (order_.sign(mode, rest) < 0) != rank % 2, cross_.parity().isOdd(mode)});
    }
    return extensions;
  };
  CouplingsBuilder builder(from, cross_, problem_);
  const bool mayBeSymmetric = isSymmetric && from == to && builder.canPack(blocks[to].columns.size());
  for (const State rest : intermediates) {
    const std::vector<Extension> sources = extensionsOf(rest, from);
    if (mayBeSymmetric && sources.size() <= simd::SymmetricGroup::mostSlots && signsAlternate(sources)) {
      builder.addSymmetric(sources);
    } else {
      builder.addGeneral(sources, extensionsOf(rest, to));
    }
    guard.add(double(sources.size()) * sizeof(simd::CouplingSlot));
  }
  return std::move(builder).finish();
}

}  // namespace fockspace
