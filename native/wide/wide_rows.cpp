#include "wide/wide_rows.hpp"

namespace fockspace {

WideRows::WideRows(const Terms& transposedTerms, const Space& space, const StateTable& from,
                   const StateTable& to, const Context& context)
    : from_(dynamic_cast<const WideTable&>(from)),
      to_(dynamic_cast<const WideTable&>(to)),
      recoder_(to_.code(), from_.code()),
      index_(transposedTerms, space, from_.code(), from_.code().limits, context),
      mostExcitations_(to_.code().mostExcitations) {
  for (int mode = 0; mode < space.size(); ++mode)
    mostExcitations_ += from_.code().reference[mode] != to_.code().reference[mode];
}

std::span<Location> WideRows::row(Representative target, WideScratch& scratch) const {
  recoder_.decode(target.state, scratch.target);
  scratch.elements.clear();
  const double normalization = 1 / target.amplitude;
  for (const TermIndex::Step& step : index_.steps(scratch.target, scratch.index)) {
    index_.destination(step, scratch.index, scratch.source);
    const Location source = from_.find(scratch.source, scratch.spare);
    if (source.amplitude != 0.0)
      scratch.elements.push_back({source.index, source.amplitude * step.amplitude * normalization});
  }
  return scratch.elements;
}

}  // namespace fockspace
