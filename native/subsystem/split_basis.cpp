#include "subsystem/split_basis.hpp"

#include <map>

#include "basis/amplitudes.hpp"
#include "runtime/growth_guard.hpp"
#include "wide/excitation_map.hpp"
#include "wide/excitation_set.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "Splitting the states at the subsystem";

// The product states of a wide basis, each divided between the region and the rest.
class Halves {
 public:
  Halves(const Basis& basis, const std::vector<int>& positions, const Context& context)
      : code(codeOf(basis, context)), table_(basis.table(context)), isInside_(basis.space().size()) {
    if (table_->size() >> 32)
      throw Error("LIMIT_EXCEEDED", "A subsystem needs a basis of fewer than 2^32 states.");
    for (const int mode : positions) isInside_.at(mode) = true;
  }

  // visit(vector, amplitude), with the three lists filled.
  template <typename Visit>
  void forEach(Visit visit) {
    std::vector<Component> components;
    table_->forEach(0, table_->size(), [&](std::size_t i, Representative representative) {
      table_->components(representative, components);
      for (const Component& component : components) {
        code->decode(component.state, whole);
        inside.clear();
        outside.clear();
        for (const Excitation one : whole) (isInside_[one.mode] ? inside : outside).push_back(one);
        visit(i, component.amplitude);
      }
    });
  }

  std::shared_ptr<const StateCode> code;
  Excitations whole, inside, outside;

 private:
  std::shared_ptr<const StateTable> table_;
  std::vector<bool> isInside_;
};

class SplitTable final : public StateTable {
 public:
  // The components of vector i start at starts[i].
  SplitTable(std::vector<Component> components, std::vector<std::uint32_t> starts, const Context& context)
      : components_(std::move(components)), starts_(std::move(starts)) {
    context.requireMemory(components_.size() * StateIndex::bytesPerState, purpose);
    index_ = StateIndex(components_.size());
    starts_.push_back(components_.size());
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t k = starts_[i]; k < starts_[i + 1]; ++k) index_.insert(components_[k].state, k, i);
    }
  }

  std::size_t size() const override { return starts_.size() - 1; }
  std::size_t bytes() const override { return sizeof(Component) * components_.size() + index_.bytes(); }

  // The phase is in `components` and `locate` alone, which is all that a reduction reads.
  void representatives(std::size_t begin, std::span<Representative> out) const override {
    for (Representative& representative : out) representative = {components_[starts_[begin++]].state, 1};
  }

  void components(Representative representative, std::vector<Component>& out) const override {
    const std::size_t i = index_.find(representative.state)->tag;
    out.assign(components_.begin() + starts_[i], components_.begin() + starts_[i + 1]);
  }

  Location locate(State state) const override {
    const auto* entry = index_.find(state);
    return entry ? Location{entry->tag, components_[entry->position].amplitude} : Location{};
  }

 private:
  std::vector<Component> components_;
  std::vector<std::uint32_t> starts_;
  StateIndex index_;
};

class NumberedBasis final : public Basis {
 public:
  NumberedBasis(std::shared_ptr<const Basis> original, Space space, Constraints constraints,
                std::shared_ptr<const StateTable> table)
      : original_(std::move(original)),
        sector_(std::move(space), std::move(constraints)),
        table_(std::move(table)) {}

  const Sector& sector() const override { return sector_; }
  const SymmetryGroup* symmetries() const override { return original_->symmetries(); }
  std::shared_ptr<const StateTable> table(const Context&) const override { return table_; }
  std::size_t bytes() const override { return table_->bytes(); }

 private:
  std::shared_ptr<const Basis> original_;
  Sector sector_;
  std::shared_ptr<const StateTable> table_;
};

// For each state of the region, a number that is the same for those with the same charges.
std::vector<State> blockLabels(const ExcitationSet& states, const std::vector<Charge>& charges,
                               const StateCode& code) {
  std::map<std::vector<std::int64_t>, State> known;
  std::vector<State> labels;
  for (std::size_t k = 0; k < states.size(); ++k) {
    std::vector<std::int64_t> values;
    for (const Charge& charge : charges)
      values.push_back(charge.reduced(code.excess(charge.weights, states[k])));
    labels.push_back(known.try_emplace(values, known.size()).first->second);
  }
  return labels;
}

}  // namespace

SplitBasis splitBasis(std::shared_ptr<const Basis> basis, const std::vector<int>& positions,
                      const std::vector<int>& signOrder, Words rows, const Context& context) {
  const Space& space = basis->space();
  if (!space.isWide())
    return {basis, {{space, positions}, {space, signOrder}}, {rows.begin(), rows.end()}, true};

  Halves halves(*basis, positions, context);
  const StateCode& code = *halves.code;
  const BitPatterns fockNumbers(space, positions, code.reference);
  const std::size_t rowCount = rows.size() / fockNumbers.width();
  ExcitationSet insides, outsides;
  for (std::size_t k = 0; k < rowCount; ++k) {
    fockNumbers.read(fockNumbers.at(rows, k), halves.inside);
    code.putInOrder(halves.inside);
    insides.insert(halves.inside);
  }

  const ModeMap reordering = movingLeft(signOrder, space);
  const ExcitationMap signs(reordering, space, code.reference);
  GrowthGuard guard(context, purpose);
  std::vector<Component> components;
  std::vector<std::uint32_t> starts;
  halves.forEach([&](std::size_t i, Complex amplitude) {
    if (starts.size() == i) starts.push_back(StateIndex::checkedSize(components.size()));
    const State pair = State(outsides.insert(halves.outside)) << 32 | insides.insert(halves.inside);
    components.push_back({pair, amplitude * signs.phase(halves.whole)});
    guard.add(sizeof(Component) + ExcitationSet::bytesFor(halves.whole.size()));
  });

  // The label lets the reductions see the blocks. Two blocks that have to share one are merely joined.
  const std::vector<State> labels = blockLabels(insides, basis->sector().constraints().charges, code);
  enum { insideMode, outsideMode, labelMode };
  Space numbers;
  for (const std::size_t count : {insides.size(), outsides.size()})
    numbers.add(ModeKind::custom, std::max<std::size_t>(count, 1), false);
  numbers.requireNarrow(purpose);
  const State labelCount = std::min(labels.empty() ? 1 : std::ranges::max(labels) + 1,
                                    State(1) << (Space::maxBits - numbers.totalBits));
  numbers.add(ModeKind::custom, labelCount, false);
  const auto stateOf = [&](std::uint32_t inside, State outside) {
    return inside | outside << numbers.modes[outsideMode].start |
           labels[inside] % labelCount << numbers.modes[labelMode].start;
  };
  for (Component& component : components) component.state = stateOf(component.state, component.state >> 32);

  SplitBasis split{nullptr, {{numbers, {insideMode, labelMode}}, {numbers, {}}}, {}, false};
  for (std::size_t k = 0; k < rowCount; ++k)
    split.rows.push_back(split.region.modes.fockNumber(stateOf(k, 0)));
  insides = outsides = {};
  const Charge label{{0, 0, 1}, 0, 0};
  split.basis = std::make_shared<NumberedBasis>(
      basis, numbers, Constraints{{label}, {}},
      std::make_shared<SplitTable>(std::move(components), std::move(starts), context));
  return split;
}

std::vector<std::uint64_t> wideSubregionStates(const Basis& basis, const std::vector<int>& positions,
                                               const Context& context) {
  Halves halves(basis, positions, context);
  const BitPatterns fockNumbers(basis.space(), positions, halves.code->reference);
  GrowthGuard guard(context, "The subregion");
  ExcitationSet found;
  std::vector<std::uint64_t> words;
  halves.forEach([&](std::size_t, Complex) {
    const std::size_t known = found.size(), width = fockNumbers.width();
    const bool isNew = found.insert(halves.inside) == known;
    guard.add(isNew ? ExcitationSet::bytesFor(halves.inside.size() + width) : 0);
    if (!isNew) return;
    words.resize(words.size() + width);
    fockNumbers.write(halves.inside, &words[known * width]);
  });
  return words;
}

}  // namespace fockspace
