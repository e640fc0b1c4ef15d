#include "wide/term_index.hpp"

#include <map>

#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// Up to so many terms of a move that act on the reference state are simply evaluated for every state.
constexpr std::size_t fewTerms = 8;

// Each limit costs time for every state, and only those on many modes spare many steps.
constexpr std::size_t mostLimits = 4;

// An entry with its move, its node and their lists.
constexpr double bytesPerEntry = 300;

std::vector<Limit> broadest(std::vector<Limit> limits) {
  std::ranges::stable_sort(limits, {},
                           [](const Limit& limit) { return std::ranges::count(limit.upper.weights, 0); });
  limits.resize(std::min(limits.size(), mostLimits));
  return limits;
}

}  // namespace

class TermIndex::Builder {
 public:
  Builder(TermIndex& index, const Context& context)
      : index_(index),
        reference_(index.code_.reference),
        guard_(context, "The index of the operator's terms") {
    index.nodes_.resize(1 + reference_.size());
    index.entriesByMode_.resize(reference_.size());
    bool isOdd = false;
    for (std::size_t mode = 0; mode < reference_.size(); ++mode) {
      isOddBelow_.push_back(isOdd);
      isOdd ^= index.isFermion_[mode] && reference_[mode];
    }
  }

  void addMove(const Shifts& shifts, const std::vector<const Term*>& terms, bool omitsConstant) {
    Move& move = index_.moves_.emplace_back(Move{shifts, {}, false, terms[0]->origin});
    for (const auto& [mode, shift] : shifts) {
      if (!index_.isFermion_[mode]) continue;
      move.oddModes.push_back(mode);
      move.isOddOnReference ^= isOddBelow_[mode];
    }
    std::vector<std::int64_t> change;
    for (const Limit& limit : index_.limits_) change.push_back(limit.upper.changeBy(shifts));
    const auto [known, isNew] = changeNumbers_.try_emplace(change, index_.changes_.size());
    if (isNew) index_.changes_.push_back(change);
    change_ = known->second;
    tally_ = terms.size() > 1 ? index_.tallyCount_++ : none;

    std::vector<const Term*> onReference;
    for (const Term* term : terms) {
      const std::vector<std::uint32_t> needed = neededModes(*term);
      if (needed.empty()) {
        onReference.push_back(term);
      } else {
        file(entryOf(*term), needed);
      }
    }
    if (omitsConstant) {
      index_.constants_.emplace_back(move.origin, addCorrections(onReference));
    } else if (onReference.size() > fewTerms) {
      file(entryOf({addCorrections(onReference), {}, 0}), {});
    } else {
      for (const Term* term : onReference) file(entryOf(*term), {});
    }
  }

  void finish() {
    for (const auto& [link, child] : children_)
      index_.nodes_[link.first].children.emplace_back(link.second, child);
    std::ranges::stable_sort(filed_, {}, [](const Filed& one) { return std::pair(one.node, one.change); });
    for (const auto& [entry, number, change] : filed_) {
      Node& node = index_.nodes_[number];
      if (node.runs.empty()) node.firstEntry = index_.entries_.size();
      if (node.runs.empty() || node.runs.back().change != change) node.runs.push_back({change, 0});
      index_.entries_.push_back(entry);
      node.runs.back().endEntry = index_.entries_.size();
    }
    std::ranges::sort(index_.entriesByMode_, std::greater());
  }

 private:
  struct Filed {
    Entry entry;
    std::uint32_t node, change;
  };

  // In the order of the excitations.
  std::vector<std::uint32_t> neededModes(const Term& term) const {
    std::vector<std::uint32_t> modes;
    for (const Factor& factor : term.factors) {
      if (factor->values[reference_[factor->mode]] == 0.0) modes.push_back(factor->mode);
    }
    std::ranges::sort(modes, {}, [&](std::uint32_t mode) { return index_.code_.depths[mode]; });
    return modes;
  }

  Entry entryOf(const Term& term) {
    const std::uint32_t first = index_.lookups_.size();
    for (const Factor& factor : term.factors)
      index_.lookups_.push_back({std::uint32_t(factor->mode), factor->values.data()});
    const std::uint32_t end = index_.lookups_.size(), move = index_.moves_.size() - 1;
    return {term.coefficient, first, end, move, tally_, none};
  }

  // Gives their sum on the reference state.
  Complex addCorrections(const std::vector<const Term*>& terms) {
    std::complex<long double> total = 0;
    for (const Term* term : terms) {
      Complex value = term->coefficient;
      Entry entry = entryOf(*term);
      for (const Factor& factor : term->factors) {
        value *= factor->values[reference_[factor->mode]];
        entry.correctedMode = factor->mode;
        file(entry, {entry.correctedMode});
      }
      total += value;
    }
    return Complex(total);
  }

  void file(const Entry& entry, const std::vector<std::uint32_t>& modes) {
    guard_.add(bytesPerEntry);
    std::uint32_t node = modes.empty() ? 0 : 1 + modes[0];
    for (std::size_t k = 1; k < modes.size(); ++k) {
      const auto [link, isNew] = children_.try_emplace({node, modes[k]}, index_.nodes_.size());
      if (isNew) index_.nodes_.emplace_back();
      node = link->second;
    }
    if (!modes.empty()) ++index_.entriesByMode_[modes[0]];
    filed_.push_back({entry, node, change_});
  }

  TermIndex& index_;
  const std::vector<std::uint32_t>& reference_;
  GrowthGuard guard_;
  std::vector<bool> isOddBelow_;  // the number of the reference's fermions below each mode
  std::map<std::vector<std::int64_t>, std::uint32_t> changeNumbers_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> children_;  // by node and mode
  std::vector<Filed> filed_;
  std::uint32_t change_ = 0, tally_ = none;  // of the latest move
};

TermIndex::TermIndex(Terms terms, const Space& space, const StateCode& code, std::vector<Limit> limits,
                     const Context& context, Origins origins)
    : terms_(std::move(terms)), code_(code), limits_(broadest(std::move(limits))) {
  for (const Mode& mode : space.modes) isFermion_.push_back(mode.kind == ModeKind::fermion);
  for (const Limit& limit : limits_) limitedOnReference_.push_back(code.onReference(limit.upper.weights));
  const bool areApart = origins == Origins::apart;
  std::map<std::pair<Shifts, std::uint32_t>, std::vector<const Term*>> alike;
  for (const Term& term : terms_) alike[{shiftsOf(term), areApart ? term.origin : 0}].push_back(&term);
  Builder builder(*this, context);
  for (const auto& [key, some] : alike) builder.addMove(key.first, some, areApart && key.first.empty());
  builder.finish();
}

std::size_t TermIndex::mostSteps(std::size_t excitations) const {
  const std::size_t atRoot = nodes_[0].runs.empty() ? 0 : nodes_[0].runs.back().endEntry;
  const auto end = entriesByMode_.begin() + std::min(excitations, entriesByMode_.size());
  return std::min(moves_.size(), std::accumulate(entriesByMode_.begin(), end, atRoot));
}

inline bool TermIndex::keepsLimits(const Run& run, const Scratch& scratch) const {
  for (std::size_t k = 0; k < limits_.size(); ++k) {
    if (!limits_[k].allows(scratch.limited[k] + changes_[run.change][k])) return false;
  }
  return true;
}

inline void TermIndex::evaluate(const Entry& entry, Scratch& scratch) const {
  const std::span lookups(lookups_.data() + entry.firstLookup, lookups_.data() + entry.endLookup);
  const auto valueOn = [&](const std::vector<std::uint32_t>& occupations) {
    Complex value = entry.coefficient;
    for (const auto [mode, values] : lookups) value *= values[occupations[mode]];
    return value;
  };
  Complex value = valueOn(scratch.occupations);
  double magnitude = roughMagnitude(value);
  if (entry.correctedMode != none) {
    const auto isExcited = [&](Lookup one) {
      return scratch.occupations[one.mode] != code_.reference[one.mode];
    };
    if (std::ranges::find_if(lookups, isExcited)->mode != entry.correctedMode) return;
    const Complex onReference = valueOn(code_.reference);
    value -= onReference;
    magnitude += roughMagnitude(onReference);
  }
  if (magnitude == 0) return;
  if (entry.tally == none) return scratch.steps.push_back({entry.move, value});
  Scratch::Tally& tally = scratch.tallies[entry.tally];
  if (tally.summed == 0) scratch.usedTallies.push_back(entry.tally);
  tally = {tally.sum + value, tally.summed + magnitude, entry.move};
}

void TermIndex::visit(const Node& node, std::size_t firstExcitation, Scratch& scratch) const {
  std::uint32_t begin = node.firstEntry;
  for (const Run& run : node.runs) {
    if (keepsLimits(run, scratch)) {
      for (std::uint32_t k = begin; k < run.endEntry; ++k) evaluate(entries_[k], scratch);
    }
    begin = run.endEntry;
  }
  if (node.children.empty()) return;
  for (std::size_t k = firstExcitation; k < scratch.state.size(); ++k) {
    const std::uint32_t mode = scratch.state[k].mode;
    const auto child =
        std::ranges::lower_bound(node.children, mode, {}, [](auto link) { return link.first; });
    if (child != node.children.end() && child->first == mode) visit(nodes_[child->second], k + 1, scratch);
  }
}

std::span<const TermIndex::Step> TermIndex::steps(const Excitations& state, Scratch& scratch) const {
  if (scratch.occupations.empty()) {
    scratch.occupations = code_.reference;
    scratch.tallies.resize(tallyCount_);
  }
  for (const Excitation before : scratch.state)
    scratch.occupations[before.mode] = code_.reference[before.mode];
  scratch.state = state;
  scratch.limited = limitedOnReference_;
  scratch.fermions.clear();
  for (const auto [mode, occupation] : state) {
    scratch.occupations[mode] = occupation;
    if (isFermion_[mode]) scratch.fermions.push_back(mode);
  }
  for (std::size_t k = 0; k < limits_.size(); ++k)
    scratch.limited[k] += code_.excess(limits_[k].upper.weights, state);

  scratch.steps.clear();
  scratch.usedTallies.clear();
  visit(nodes_[0], state.size(), scratch);
  for (std::size_t k = 0; k < state.size(); ++k) visit(nodes_[1 + state[k].mode], k + 1, scratch);
  for (const std::uint32_t used : scratch.usedTallies) {
    const auto [sum, summed, move] = std::exchange(scratch.tallies[used], {});
    if (withoutRoundingNoise(sum, summed) != 0.0) scratch.steps.push_back({move, sum});
  }

  // Each creator or annihilator passes the fermions below it. An excitation changes their number by one.
  for (Step& step : scratch.steps) {
    bool isOdd = move(step).isOddOnReference;
    for (const std::uint32_t mode : move(step).oddModes) {
      for (const std::uint32_t excited : scratch.fermions) isOdd ^= excited < mode;
    }
    step.amplitude *= 1 - 2 * int(isOdd);
  }
  return scratch.steps;
}

void TermIndex::destination(const Step& step, const Scratch& scratch, Excitations& out) const {
  out = scratch.state;
  for (const auto& [shifted, shift] : move(step).shifts) {
    const std::uint32_t mode = shifted, before = scratch.occupations[mode], after = before + shift;
    if (before == code_.reference[mode]) {
      out.push_back({mode, after});
      continue;
    }
    const auto place = std::ranges::find(out, mode, &Excitation::mode);
    if (after == code_.reference[mode]) {
      out.erase(place);
    } else {
      place->occupation = after;
    }
  }
}

}  // namespace fockspace
