#include "wide/wide_leaks.hpp"

namespace fockspace {

WideLeaks::WideLeaks(Terms suspects, const StateTable& source, const Basis& to, const StateTable* list,
                     const Context& context)
    : space_(to.space()),
      source_(source),
      code_(dynamic_cast<const WideTable&>(source).code()),
      charges_(to.sector().constraints().charges),
      list_(dynamic_cast<const WideTable*>(list)),
      toList_(code_, list_ ? list_->code() : code_),
      index_(std::move(suspects), space_, code_, {}, context) {
  for (const Charge& charge : charges_) onReference_.push_back(code_.onReference(charge.weights));
}

std::optional<WideLeaks::Leak> WideLeaks::find(std::size_t begin, std::size_t end) const {
  TermIndex::Scratch scratch;
  Excitations state, reached, spare;
  for (std::size_t i = begin; i < end; ++i) {
    code_.decode(source_.representative(i).state, state);
    for (const TermIndex::Step& step : index_.steps(state, scratch)) {
      const TermIndex::Move& move = index_.move(step);
      for (std::size_t q = 0; q < charges_.size(); ++q) {
        const Charge& charge = charges_[q];
        const std::int64_t before = onReference_[q] + code_.excess(charge.weights, state);
        if (charge.reduced(before + charge.changeBy(move.shifts) - charge.value))
          return Leak{move.origin, {}, {}};
      }
      if (!list_) continue;
      index_.destination(step, scratch, reached);
      toList_.rebase(reached);
      if (list_->find(reached, spare).amplitude != 0.0) continue;
      index_.destination(step, scratch, reached);
      return Leak{move.origin, textOf(state), textOf(reached)};
    }
  }
  return std::nullopt;
}

std::string WideLeaks::textOf(const Excitations& state) const {
  const BitPatterns patterns(space_, allModesOf(space_), code_.reference);
  std::vector<std::uint64_t> pattern(patterns.width());
  patterns.write(state, pattern.data());
  return patternText(pattern);
}

}  // namespace fockspace
