#include "basis/layout.hpp"

#include <algorithm>
#include <map>

#include "basis/charge_graph.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "The tables of the sector";
constexpr double bytesPerHalfState = sizeof(State) + StateIndex::bytesPerState;

// The forbids that cross the cut, each as Σ_k rowPart_k columnPart_k. Half states whose parts agree are
// allowed beside the same partners.
class Boundary {
 public:
  using Signature = std::vector<double>;

  Boundary(const std::vector<Forbid>& forbids, State rowBits) {
    for (const Forbid& forbid : forbids) {
      if (!(forbid.bits & rowBits) || !(forbid.bits & ~rowBits)) continue;
      crossing_.push_back(&forbid.value);
      std::map<std::vector<std::uint64_t>, Terms> rowSums;
      for (const Term& term : forbid.value.terms()) {
        const Term columnPart = term.part(~rowBits);
        Terms& rowSum = rowSums[columnPart.digests()];
        if (rowSum.empty()) columnParts_.emplace_back(Terms{columnPart});
        rowSum.push_back(term.part(rowBits));
        rowSum.back().coefficient = term.coefficient;
      }
      for (auto& [key, rowSum] : rowSums) rowParts_.emplace_back(std::move(rowSum));
    }
  }

  Signature ofRow(State row) const { return valuesOf(rowParts_, row); }
  Signature ofColumn(State column) const { return valuesOf(columnParts_, column); }
  bool allows(State state) const {
    return std::ranges::all_of(crossing_, [&](const Amplitude* value) { return (*value)(state) == 0.0; });
  }

 private:
  static Signature valuesOf(const std::vector<Amplitude>& parts, State state) {
    Signature signature;
    for (const Amplitude& part : parts) {
      const Complex value = part(state);
      signature.insert(signature.end(), {value.real(), value.imag()});
    }
    return signature;
  }

  std::vector<const Amplitude*> crossing_;
  std::vector<Amplitude> rowParts_, columnParts_;
};

// Sorts rows into blocks, in the order in which they come.
class BlockBuilder {
 public:
  BlockBuilder(const ChargeGraph& graph, const Constraints& constraints, const Cut& cut, State rowBits,
               const Context& context)
      : graph_(graph),
        forbids_(constraints.forbids),
        middle_(cut.rowModes.size()),
        end_(middle_ + cut.columnModes.size()),
        boundary_(forbids_, rowBits),
        guard_(context, purpose) {}

  std::vector<Layout::Block> build() && {
    graph_.walk(0, middle_, 0, forbids_, guard_, [&](State row, std::uint32_t node) {
      Partners& partners = partnersOf(node);
      const auto [entry, isNew] = partners.blockByRowSignature.try_emplace(boundary_.ofRow(row));
      if (isNew) entry->second = blockFor(row, partners);
      if (entry->second != none) blocks_[entry->second].rows.push_back(row);
      guard_.add(bytesPerHalfState + (isNew ? sizeof(double) * entry->first.size() : 0));
    });
    return std::move(blocks_);
  }

 private:
  static constexpr std::size_t none = -1;

  // The columns that complete the charges of a row, in classes of equal signature.
  struct Partners {
    std::vector<State> columns, classExamples;
    std::vector<std::uint32_t> classes;
    std::map<Boundary::Signature, std::size_t> blockByRowSignature;
    std::map<std::vector<bool>, std::size_t> blockByAllowedClasses;
  };

  Partners& partnersOf(std::uint32_t node) {
    const auto [entry, isNew] = partners_.try_emplace(node);
    Partners& partners = entry->second;
    if (!isNew) return partners;
    std::map<Boundary::Signature, std::uint32_t> classes;
    graph_.walk(middle_, end_, node, forbids_, guard_, [&](State column, std::uint32_t) {
      const auto [found, isNewClass] = classes.try_emplace(boundary_.ofColumn(column), classes.size());
      if (isNewClass) partners.classExamples.push_back(column);
      partners.columns.push_back(column);
      partners.classes.push_back(found->second);
      guard_.add(sizeof(State) + sizeof(std::uint32_t) +
                 (isNewClass ? sizeof(double) * found->first.size() : 0));
    });
    return partners;
  }

  std::size_t blockFor(State row, Partners& partners) {
    std::vector<bool> allowed;
    for (const State column : partners.classExamples) {
      allowed.push_back(boundary_.allows(row | column));
      guard_.add(1.0 / 8);  // one bit
    }
    if (std::find(allowed.begin(), allowed.end(), true) == allowed.end()) return none;
    const auto [entry, isNew] = partners.blockByAllowedClasses.try_emplace(allowed, blocks_.size());
    if (!isNew) return entry->second;
    auto& columns = blocks_.emplace_back().columns;
    for (std::size_t k = 0; k < partners.columns.size(); ++k) {
      if (allowed[partners.classes[k]]) columns.push_back(partners.columns[k]);
    }
    guard_.add(columns.size() * bytesPerHalfState);
    return entry->second;
  }

  const ChargeGraph& graph_;
  const std::vector<Forbid>& forbids_;
  int middle_, end_;
  Boundary boundary_;
  GrowthGuard guard_;
  std::map<std::uint32_t, Partners> partners_;
  std::vector<Layout::Block> blocks_;
};

std::vector<Layout::Block> withRowOrder(const std::vector<Layout::Block>& blocks,
                                        std::span<const std::uint32_t> order) {
  std::vector<Layout::Block> copies;
  std::size_t first = 0;
  for (const Layout::Block& block : blocks) {
    Layout::Block& copy = copies.emplace_back();
    copy.columns = block.columns;
    for (const std::uint32_t row : order.subspan(first, block.rows.size()))
      copy.rows.push_back(block.rows[row - first]);
    first += block.rows.size();
  }
  return copies;
}

}  // namespace

Layout::Layout(const Space& space, const Constraints& constraints, Cut cut, const Context& context)
    : cut_(std::move(cut)), rowBits_(space.bitsOf(cut_.rowModes)) {
  const std::vector<State> faster = cut_.fasterBits(space);
  for (int m = 0; m < space.size(); ++m) {
    const Mode& mode = space.modes[m];
    if (mode.kind != ModeKind::fermion) continue;
    const State fromThisBitUp = -mode.bits();
    passedByBit_[mode.start] = faster[m] & space.fermions & fromThisBitUp;
    if (passedByBit_[mode.start]) outOfOrder_ |= mode.bits();
  }
  const ChargeGraph graph(space, constraints, cut_.order(), context);
  if (constraints.forbids.empty()) {
    context.requireMemory(graph.halfStateCount(cut_.rowModes.size()) * bytesPerHalfState, purpose);
  }
  blocks_ = BlockBuilder(graph, constraints, cut_, rowBits_, context).build();
  buildIndices(context);
}

Layout::Layout(const Layout& original, std::span<const std::uint32_t> order, const Context& context)
    : Layout(original, withRowOrder(original.blocks_, order), context) {}

Layout::Layout(const Layout& original, std::vector<Block> blocks, const Context& context)
    : cut_(original.cut_),
      rowBits_(original.rowBits_),
      outOfOrder_(original.outOfOrder_),
      blocks_(std::move(blocks)) {
  context.requireMemory(original.bytes_, purpose);
  std::ranges::copy(original.passedByBit_, passedByBit_);
  buildIndices(context);
}

void Layout::buildIndices(const Context& context) {
  std::size_t rows = 0;
  for (const Block& block : blocks_) rows += block.rows.size();
  rowIndex_ = StateIndex(rows);
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    context.checkpoint();
    Block& block = blocks_[b];
    block.offset = size_;
    block.columnIndex = StateIndex(block.columns);
    for (std::size_t r = 0; r < block.rows.size(); ++r) rowIndex_.insert(block.rows[r], r, b);
    size_ += block.rows.size() * block.columns.size();
    bytes_ += (block.rows.size() + block.columns.size()) * bytesPerHalfState;
  }
}

State Layout::passedBy(State state) const {
  State passed = 0;
  for (State rest = state & outOfOrder_; rest; rest &= rest - 1)
    passed ^= passedByBit_[std::countr_zero(rest)];
  return passed;
}

void Layout::representatives(std::size_t begin, std::span<Representative> out) const {
  auto block = std::ranges::upper_bound(blocks_, begin, {}, &Block::offset) - 1;
  std::size_t row = (begin - block->offset) / block->columns.size();
  std::size_t column = (begin - block->offset) % block->columns.size();
  for (std::size_t k = 0; k < out.size(); column = 0) {
    const State rowState = block->rows[row], passed = passedBy(rowState);
    for (; k < out.size() && column < block->columns.size(); ++k, ++column) {
      const State state = rowState | block->columns[column];
      out[k] = {state, paritySign(state & (passed ^ passedBy(block->columns[column])))};
    }
    if (++row == block->rows.size()) {
      ++block;
      row = 0;
    }
  }
}

Location Layout::locate(State state) const {
  const auto* row = findRow(state & rowBits_);
  if (!row) return {};
  const Block& block = blocks_[row->tag];
  const auto* column = block.columnIndex.find(state & ~rowBits_);
  if (!column) return {};
  return {block.offset + row->position * block.columns.size() + column->position,
          paritySign(state & passedBy(state))};
}

}  // namespace fockspace
