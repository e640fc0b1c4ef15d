#include "kernels/two_body/intermediates.hpp"

#include <map>
#include <set>

#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// One half of a layout, whose states are grouped by their charges, and the parts of the tuples within it.
class Half {
 public:
  Half(const Layout& layout, std::vector<State> Layout::Block::* states, const std::vector<Charge>& charges)
      : states_(states), charges_(charges) {
    for (const Layout::Block& block : layout.blocks())
      blocks_[chargesOf((block.*states)[0], charges)] = &block;
  }

  std::size_t addPart(State part) {
    const auto [entry, isNew] = numbers_.try_emplace(part, parts_.size());
    if (isNew) parts_.push_back({part, chargesOf(part, charges_)});
    return entry->second;
  }
  std::size_t partCount() const { return parts_.size(); }
  State part(std::size_t number) const { return parts_[number].bits; }

  // a + sign b
  ChargeValues sum(ChargeValues a, int sign, const ChargeValues& b) const {
    for (std::size_t k = 0; k < a.size(); ++k) a[k] = charges_[k].reduced(a[k] + sign * b[k]);
    return a;
  }

  // The block in which intermediate states with these charges arrive when they gain a part.
  const Layout::Block* blockAfter(const ChargeValues& values, std::size_t part) const {
    const auto found = blocks_.find(sum(values, 1, parts_[part].charges));
    return found == blocks_.end() ? nullptr : found->second;
  }

  std::set<ChargeValues> intermediateCharges() const {
    std::set<ChargeValues> all;
    for (const auto& [values, block] : blocks_) {
      for (const Part& part : parts_) all.insert(sum(values, -1, part.charges));
    }
    return all;
  }

  // If a block has these charges, they are its states, in its order.
  std::vector<State> intermediatesWith(const ChargeValues& values, GrowthGuard& guard) const {
    if (const auto own = blocks_.find(values); own != blocks_.end()) return own->second->*states_;
    std::vector<State> found;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const Layout::Block* block = blockAfter(values, k);
      if (!block) continue;
      for (const State state : block->*states_) {
        if ((state & part(k)) == part(k)) found.push_back(state ^ part(k));
        guard.add(0);
      }
    }
    std::ranges::sort(found);
    return {found.begin(), std::unique(found.begin(), found.end())};
  }

 private:
  struct Part {
    State bits;
    ChargeValues charges;
  };

  std::vector<State> Layout::Block::* states_;
  const std::vector<Charge>& charges_;
  std::map<ChargeValues, const Layout::Block*> blocks_;
  std::map<State, std::size_t> numbers_;
  std::vector<Part> parts_;
};

// Intermediate columns with the same charges, in stretches of at most `widest`.
struct ColumnClass {
  std::vector<State> states;
  std::vector<std::pair<std::size_t, const std::vector<State>*>> familiesAndRows;
  std::vector<char> needsPart;
};

struct ColumnStretch {
  const ChargeValues& charges;
  const ColumnClass& columns;
  std::size_t first, width;
};

// `passed` are the fermions that count for the sign.
Intermediates::Selection selectionOf(const ColumnStretch& stretch, State part, State passed,
                                     const Layout::Block& block) {
  if (part == 0 && passed == 0) return {{}, true, stretch.first};
  Intermediates::Selection selection;
  for (std::size_t j = 0; j < stretch.width; ++j) {
    const State rest = stretch.columns.states[stretch.first + j];
    const StatePlace* source = rest & part ? nullptr : block.columnIndex.find(rest | part);
    if (source)
      selection.elements.push_back({source->position, std::uint16_t(j), paritySign(rest & passed) < 0});
  }
  selection.elements.shrink_to_fit();
  return selection;
}

}  // namespace

ChargeValues chargesOf(State state, const std::vector<Charge>& charges) {
  ChargeValues values;
  for (const Charge& charge : charges) {
    std::int64_t value = 0;
    for (State bits = state; bits; bits &= bits - 1) value += charge.weights[std::countr_zero(bits)];
    values.push_back(charge.reduced(value));
  }
  return values;
}

Intermediates::Intermediates(const Layout& layout, const Space& space, const std::vector<Charge>& charges,
                             const std::vector<Family>& families, const Context& context)
    : layout_(layout) {
  if (layout.size() == 0) return;
  const FermionOrder order(space, layout.cut());
  const State columnBits = space.bitsOf(layout.cut().columnModes);
  Half rows(layout, &Layout::Block::rows, charges), columns(layout, &Layout::Block::columns, charges);
  std::vector<State> passedInColumns;  // by column part
  std::vector<ChargeValues> leftByFamily;
  const ChargeValues total = chargesOf(layout.representative(0).state, charges);
  for (const Family& family : families) {
    auto& members = families_.emplace_back();
    for (const State tuple : family) {
      rows.addPart(tuple & ~columnBits);
      const std::size_t part = columns.addPart(tuple & columnBits);
      if (part == passedInColumns.size()) passedInColumns.push_back(order.passedBy(tuple) & columnBits);
      members.push_back(
          {tuple & ~columnBits, order.passedBy(tuple), std::uint32_t(part), order.sign(tuple, 0)});
    }
    leftByFamily.push_back(rows.sum(total, -1, chargesOf(family[0], charges)));
  }

  GrowthGuard guard(context, "The tables of the operator");
  std::map<ChargeValues, ColumnClass> classes;
  for (const ChargeValues& ofRows : rows.intermediateCharges()) {
    auto list = std::make_unique<std::vector<State>>(rows.intermediatesWith(ofRows, guard));
    if (list->empty()) continue;
    for (std::size_t f = 0; f < families.size(); ++f) {
      const auto [entry, isNew] = classes.try_emplace(rows.sum(leftByFamily[f], -1, ofRows));
      ColumnClass& found = entry->second;
      if (isNew) found.states = columns.intermediatesWith(entry->first, guard);
      guard.add(0);
      if (found.states.empty()) continue;
      found.familiesAndRows.emplace_back(f, list.get());
      found.needsPart.resize(columns.partCount());
      for (const Member& member : families_[f]) found.needsPart[member.columnPart] = true;
    }
    bytes_ += list->size() * sizeof(State);
    rowLists_.push_back(std::move(list));
  }

  std::vector<ColumnStretch> stretches;
  for (const auto& [values, found] : classes) {
    for (std::size_t first = 0; first < found.states.size(); first += widest) {
      stretches.push_back({values, found, first, std::min(widest, found.states.size() - first)});
      selections_.push_back(std::make_unique<std::vector<Selection>>(columns.partCount()));
      for (const auto& [family, list] : found.familiesAndRows)
        sheets_.push_back({family, stretches.back().width, list, selections_.back().get()});
    }
  }
  context.parallelFor(stretches.size(), [&](std::size_t s, int) {
    const ColumnStretch& stretch = stretches[s];
    for (std::size_t k = 0; k < columns.partCount(); ++k) {
      const Layout::Block* block =
          stretch.columns.needsPart[k] ? columns.blockAfter(stretch.charges, k) : nullptr;
      if (block) (*selections_[s])[k] = selectionOf(stretch, columns.part(k), passedInColumns[k], *block);
    }
  });
  for (const auto& selections : selections_) {
    for (const Selection& selection : *selections)
      bytes_ += sizeof selection + selection.elements.size() * sizeof(Element);
  }
  bytes_ += sheets_.size() * sizeof(Sheet);
}

double Intermediates::bytesFor(const Layout& layout, int tupleSize) {
  const auto tuplesAmong = [&](double modes) {
    return 1 + modes + (tupleSize - 1) * modes * (modes - 1) / 2;
  };
  const double parts = tuplesAmong(layout.cut().columnModes.size());
  double bytes = 0;
  for (const Layout::Block& block : layout.blocks()) {
    for (const State column : block.columns) bytes += tuplesAmong(countBits(column)) * sizeof(Element);
    // Intermediate states and their classes are about as many as those of the layout, for each size of a
    // part.
    const double stretches = 1 + block.columns.size() / widest;
    bytes += (tupleSize + 1) * (stretches * parts * sizeof(Selection) +
                                sizeof(State) * double(block.rows.size() + block.columns.size()));
  }
  return bytes;
}

void Intermediates::addLines(const Sheet& sheet, State row, std::vector<Line>& lines) const {
  const std::vector<Member>& members = families_[sheet.family];
  for (std::uint32_t m = 0; m < members.size(); ++m) {
    const Member& member = members[m];
    const Selection& selection = (*sheet.selections)[member.columnPart];
    if ((row & member.rowPart) || selection.isEmpty()) continue;
    const StatePlace* source = layout_.findRow(row | member.rowPart);
    if (!source) continue;
    const Layout::Block& block = layout_.blocks()[source->tag];
    lines.push_back({&selection, block.offset + source->position * block.columns.size(), m,
                     source->tag + source->position, member.sign * paritySign(row & member.passed)});
  }
}

}  // namespace fockspace
