#include "wide/wide_lists.hpp"

#include "basis/amplitudes.hpp"
#include "runtime/growth_guard.hpp"
#include "wide/excitation_map.hpp"
#include "wide/list_code.hpp"
#include "wide/term_index.hpp"
#include "wide/wide_table.hpp"

namespace fockspace {
namespace {

constexpr const char* purpose = "The list of states";

// Holds the reference and the order until there are states.
class EmptyCode final : public StateCode {
 public:
  explicit EmptyCode(std::vector<std::uint32_t> occupations) {
    reference = std::move(occupations);
    depths.resize(reference.size());
    std::iota(depths.begin(), depths.end(), 0);
  }

  double count() const override { return 0; }
  std::size_t bytes() const override { return 0; }
  void decode(State, Excitations& out) const override { out.clear(); }

 private:
  State encodeOrdered(std::span<const Excitation>) const override { return absent; }
};

// 1 for the modes that have this occupation in most of the states, else 0.
std::vector<std::uint32_t> mostlyFilled(const Space& space, const std::vector<int>& order, Words states) {
  std::vector<std::uint32_t> filled(space.size());
  const BitPatterns patterns(space, order, filled);
  const std::size_t count = states.size() / patterns.width();
  Excitations state;
  for (std::size_t k = 0; k < count; ++k) {
    if (!patterns.read(patterns.at(states, k), state)) continue;
    for (const auto [mode, occupation] : state) filled[mode] += occupation == 1;
  }
  for (std::uint32_t& times : filled) times = times > count / 2;
  return filled;
}

}  // namespace

std::shared_ptr<const StateTable> wideList(const Space& space, const std::vector<int>& order, Words states,
                                           const Context& context) {
  const EmptyCode like(mostlyFilled(space, order, states));
  const BitPatterns patterns(space, order, like.reference);
  const ModeMap reordering = movingLeft(order, space);
  const ExcitationMap signs(reordering, space, like.reference);
  GrowthGuard guard(context, purpose);
  ExcitationSet list;
  std::vector<bool> isNegated;
  Excitations state;
  for (std::size_t k = 0; k < states.size() / patterns.width(); ++k) {
    const auto refuse = [&](const char* fault) {
      throw Error("INVALID_ARGUMENT", "The basis state " + patternText(patterns.at(states, k)) + fault);
    };
    if (!patterns.read(patterns.at(states, k), state)) refuse(" is not a state of the space.");
    like.putInOrder(state);
    if (list.insert(state) != k) refuse(" is listed twice.");
    isNegated.push_back(signs.phase(state).real() < 0);
    guard.add(ExcitationSet::bytesFor(state.size()));
  }
  return tableOfAll(std::make_shared<ListCode>(like, std::move(list)), context, std::move(isNegated));
}

std::shared_ptr<const StateTable> wideReachedList(const Basis& source, const std::vector<Terms>& operators,
                                                  const Terms& hamiltonian, const Context& context) {
  const auto code = codeOf(source, context);
  GrowthGuard guard(context, purpose);
  ExcitationSet reached;
  Excitations state, next;
  const auto follow = [&](const TermIndex& index, TermIndex::Scratch& scratch) {
    guard.add(0);
    for (const TermIndex::Step& step : index.steps(state, scratch)) {
      index.destination(step, scratch, next);
      code->putInOrder(next);
      const std::size_t known = reached.size();
      if (reached.insert(next) == known) guard.add(ExcitationSet::bytesFor(next.size()));
    }
  };
  for (const Terms& terms : operators) {
    const TermIndex index(terms, source.space(), *code, {}, context);
    TermIndex::Scratch scratch;
    for (State number = 0; number < code->count(); ++number) {
      code->decode(number, state);
      follow(index, scratch);
    }
  }
  const TermIndex index(hamiltonian, source.space(), *code, {}, context);
  TermIndex::Scratch scratch;
  for (std::size_t k = 0; k < reached.size(); ++k) {
    state.assign(reached[k].begin(), reached[k].end());
    follow(index, scratch);
  }
  return tableOfAll(std::make_shared<ListCode>(*code, std::move(reached)), context);
}

}  // namespace fockspace
