#include "solvers/observables/factored_elements.hpp"

#include <map>

#include "kernels/factored_offer.hpp"
#include "solvers/observables/row_overlaps.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "Measuring the operators";

// Bounds the tables that a thread holds. Further operators on the columns get a pass of their own.
constexpr std::size_t mostColumnMoves = 48;
// Each task makes the tables of the columns anew, which is small work beside this many rows.
constexpr std::size_t rowsPerTask = 512;

// The distinct factors on one half, each with its share of the fermionic sign.
class HalfMoves {
 public:
  std::size_t numberOf(const Term& term, State signMask, State half) {
    Term part = term.part(half);
    const auto [entry, isNew] = numbers_.try_emplace({part.digests(), signMask & half}, moves_.size());
    if (isNew) moves_.push_back(toMove({std::move(part)}, signMask & half));
    return entry->second;
  }
  const Move& operator[](std::size_t number) const { return moves_[number]; }

 private:
  std::map<std::pair<std::vector<std::uint64_t>, State>, std::size_t> numbers_;
  Moves moves_;
};

// A term of the operator at `position`.
struct Use {
  std::size_t position;
  Complex coefficient;
};

// Products A ⊗ B whose A all shift a row alike.
struct Pass {
  struct Product {
    std::size_t rowMove, columnMove;  // in the lists below
    std::vector<Use> uses;
  };
  std::vector<const Move*> rowMoves, columnMoves;
  std::vector<Product> products;
};

// The terms of all operators, sorted into passes.
class Passes {
 public:
  Passes(const std::vector<const Terms*>& operators, const Space& space, const Cut& cut,
         const Context& context) {
    const State rowBits = space.bitsOf(cut.rowModes);
    const std::vector<State> preceding = cut.fasterBits(space);
    std::vector<int> rank;
    for (const State bits : preceding) rank.push_back(std::popcount(bits));

    std::map<Shifts, std::map<std::size_t, UsesByRowMove>> byShiftAndColumnMove;
    for (std::size_t position = 0; position < operators.size(); ++position) {
      context.checkpoint();
      for (const Term& term : *operators[position]) {
        const State signMask = signMaskOf(term, space, preceding);
        const std::size_t row = onRows_.numberOf(term, signMask, rowBits);
        const std::size_t column = onColumns_.numberOf(term, signMask, ~rowBits);
        const Use use{position, term.coefficient * reorderingSign(term, space, rank)};
        byShiftAndColumnMove[onRows_[row].shifts][column][row].push_back(use);
      }
    }
    for (auto& [shifts, byColumnMove] : byShiftAndColumnMove) addPasses(byColumnMove);
  }

  const std::vector<Pass>& all() const { return passes_; }

 private:
  using UsesByRowMove = std::map<std::size_t, std::vector<Use>>;

  void addPasses(std::map<std::size_t, UsesByRowMove>& byColumnMove) {
    std::map<std::size_t, std::size_t> placeOfRowMove;
    passes_.emplace_back();
    for (auto& [column, byRowMove] : byColumnMove) {
      if (passes_.back().columnMoves.size() == mostColumnMoves) {
        passes_.emplace_back();
        placeOfRowMove.clear();
      }
      Pass& pass = passes_.back();
      for (auto& [row, uses] : byRowMove) {
        const auto [place, isNew] = placeOfRowMove.try_emplace(row, pass.rowMoves.size());
        if (isNew) pass.rowMoves.push_back(&onRows_[row]);
        pass.products.push_back({place->second, pass.columnMoves.size(), std::move(uses)});
      }
      pass.columnMoves.push_back(&onColumns_[column]);
    }
  }

  HalfMoves onRows_, onColumns_;
  std::vector<Pass> passes_;
};

// The rows of one task.
struct RowRange {
  const Layout::Block* block;
  std::size_t begin, end;
};

std::vector<RowRange> rangesOf(const Layout& layout) {
  std::vector<RowRange> ranges;
  for (const Layout::Block& block : layout.blocks()) {
    for (std::size_t row = 0; row < block.rows.size(); row += rowsPerTask)
      ranges.push_back({&block, row, std::min(row + rowsPerTask, block.rows.size())});
  }
  return ranges;
}

// What one thread needs, at most.
double scratchBytes(const Layout& from, const Layout& to, std::size_t columnMoves, bool isComplex) {
  std::size_t widest = 0;
  for (const Layout* layout : {&from, &to}) {
    for (const Layout::Block& block : layout->blocks()) widest = std::max(widest, block.columns.size());
  }
  return RowOverlaps::bytes(widest, columnMoves, isComplex);
}

// Each thread has its own.
class RangeSummer {
 public:
  RangeSummer(const Layout& to, Elements<const double> bra, Elements<const double> ket,
              const Context& context)
      : to_(to), overlaps_(bra, ket), context_(context) {}

  // The part of each product's matrix element that comes from these rows of the ket.
  std::vector<Complex> sum(const Pass& pass, RowRange range) {
    std::vector<Complex> sums(pass.products.size());
    for (const auto& [target, pairs] : pairsByTargetBlock(pass, range)) {
      overlaps_.select(*range.block, to_.blocks()[target], pass.columnMoves);
      for (std::size_t first = 0; first < pairs.size(); first += RowOverlaps::lanes) {
        context_.throwIfAborted();
        const std::size_t count = std::min(RowOverlaps::lanes, pairs.size() - first);
        addTile(pass, *range.block, {&pairs[first], count}, sums);
      }
    }
    return sums;
  }

 private:
  std::map<std::size_t, std::vector<RowPair>> pairsByTargetBlock(const Pass& pass, RowRange range) const {
    std::map<std::size_t, std::vector<RowPair>> pairs;
    for (std::size_t r = range.begin; r < range.end; ++r) {
      const State row = range.block->rows[r];
      if (std::ranges::all_of(pass.rowMoves, [&](const Move* move) { return move->at(row) == 0.0; }))
        continue;
      if (const auto* target = to_.findRow(row + pass.rowMoves[0]->delta))
        pairs[target->tag].push_back({r, target->position});
    }
    return pairs;
  }

  void addTile(const Pass& pass, const Layout::Block& source, std::span<const RowPair> pairs,
               std::vector<Complex>& sums) {
    const std::vector<RowOverlaps::ByPair>& overlaps = overlaps_.of(pairs);
    amplitudes_.resize(pass.rowMoves.size());
    for (std::size_t lane = 0; lane < pairs.size(); ++lane) {
      const State row = source.rows[pairs[lane].ofKet];
      for (std::size_t m = 0; m < amplitudes_.size(); ++m) amplitudes_[m] = pass.rowMoves[m]->at(row).real();
      for (std::size_t p = 0; p < sums.size(); ++p)
        sums[p] += amplitudes_[pass.products[p].rowMove] * overlaps[pass.products[p].columnMove][lane];
    }
  }

  const Layout& to_;
  RowOverlaps overlaps_;
  std::vector<double> amplitudes_;  // A(r), by row move
  const Context& context_;
};

}  // namespace

bool canFactorElements(const Basis& from, const Basis& to, const Context& context) {
  if (&from != &from.sector() || &to != &to.sector() || from.space().isWide()) return false;
  const auto source = from.sector().layout(context), target = to.sector().layout(context);
  if (source->size() < smallestFactored || source->cut() != target->cut()) return false;
  // A lopsided cut has few and long rows, whose tables would outweigh the vector.
  const double vectorBytes = double(sizeof(double)) * source->size();
  return scratchBytes(*source, *target, mostColumnMoves, false) <= std::max(vectorBytes, negligibleBytes);
}

bool canFactorElements(const Terms& terms) {
  return std::ranges::all_of(terms, [](const Term& term) {
    return std::ranges::all_of(term.factors, [](const Factor& factor) { return factor->isReal; });
  });
}

std::vector<Complex> factoredElements(const std::vector<const Terms*>& operators, const Basis& from,
                                      const Basis& to, Elements<const double> bra, Elements<const double> ket,
                                      const std::function<void()>& afterPass, const Context& context) {
  const auto source = from.sector().layout(context), target = to.sector().layout(context);
  const Passes passes(operators, from.space(), source->cut(), context);
  const std::vector<RowRange> ranges = rangesOf(*source);

  std::size_t columnMoves = 0;
  for (const Pass& pass : passes.all()) columnMoves = std::max(columnMoves, pass.columnMoves.size());
  const double bytes = scratchBytes(*source, *target, columnMoves, ket.isComplex);
  const bool isParallel = context.memory().fits(bytes * context.threads());
  const int threads = isParallel ? context.threads() : 1;
  const auto reservation = context.reserve(bytes * threads, work);
  std::vector<RangeSummer> summers(threads, RangeSummer(*target, bra, ket, context));

  std::vector<Complex> elements(operators.size());
  for (const Pass& pass : passes.all()) {
    std::vector<std::vector<Complex>> byRange(ranges.size());
    const auto sumRange = [&](std::size_t k, int worker) {
      byRange[k] = summers[worker].sum(pass, ranges[k]);
    };
    if (isParallel) {
      context.parallelFor(ranges.size(), sumRange);
    } else {
      for (std::size_t k = 0; k < ranges.size(); ++k) sumRange(k, 0);
    }
    for (std::size_t p = 0; p < pass.products.size(); ++p) {
      Complex element = 0;
      for (const std::vector<Complex>& sums : byRange) element += sums[p];
      for (const auto& [position, coefficient] : pass.products[p].uses)
        elements[position] += coefficient * element;
    }
    afterPass();
  }
  return elements;
}

}  // namespace fockspace
