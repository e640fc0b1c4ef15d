#include "basis/overlap.hpp"

#include <map>

#include "basis/amplitudes.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {
namespace {

// Overlaps and characters are sums of a few roots of unity: 0 to rounding, or far above this.
constexpr double negligible = 1e-9;

bool differInCharge(const Basis& a, const Basis& b) {
  for (const Charge& p : a.sector().constraints().charges) {
    for (const Charge& q : b.sector().constraints().charges) {
      if (p.weights == q.weights && p.modulus == q.modulus && p.reduced(p.value - q.value) != 0) return true;
    }
  }
  return false;
}

bool differInCharacter(const Basis& a, const Basis& b) {
  if (!a.symmetries() || !b.symmetries()) return false;
  return std::ranges::any_of(a.symmetries()->generators(), [&](const Symmetry& generator) {
    const auto same = b.symmetries()->eigenvalueOf(generator.map);
    return same && std::abs(*same - generator.character) > negligible;
  });
}

// Whether <i|j> ≠ 0 for any vector i of `large` and j of `small`.
bool overlapInFact(const Basis& small, const Basis& large, const Context& context) {
  const auto listed = small.table(context), searched = large.table(context);
  const auto ours = codeOf(small, context), theirs = codeOf(large, context);
  const Recoder carriedOver(*ours, *theirs);
  Excitations scratch;
  std::vector<Component> components;
  std::map<std::size_t, Complex> overlaps;
  for (std::size_t j = 0; j < listed->size(); ++j) {
    if (j % 256 == 0) context.checkpoint();
    listed->components(listed->representative(j), components);
    overlaps.clear();
    for (const auto& [state, amplitude] : components) {
      const State there = carriedOver(state, scratch);
      const Location found = there == StateCode::absent ? Location{} : searched->locate(there);
      if (found.amplitude != 0.0) overlaps[found.index] += std::conj(found.amplitude) * amplitude;
    }
    if (std::ranges::any_of(overlaps, [](auto& entry) { return std::abs(entry.second) > negligible; }))
      return true;
  }
  return false;
}

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> findOverlap(
    const std::vector<std::shared_ptr<const Basis>>& bases, const Context& context) {
  for (std::size_t second = 1; second < bases.size(); ++second) {
    context.checkpoint();
    for (std::size_t first = 0; first < second; ++first) {
      const Basis &a = *bases[first], &b = *bases[second];
      if (differInCharge(a, b) || differInCharacter(a, b)) continue;
      const bool isSmaller = a.estimatedSize(context) < b.estimatedSize(context);
      if (isSmaller ? overlapInFact(a, b, context) : overlapInFact(b, a, context)) return {{first, second}};
    }
  }
  return std::nullopt;
}

}  // namespace fockspace
