#include "basis/term.hpp"

#include <algorithm>
#include <unordered_map>

#include "basis/mode_map.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

bool isOdd(const LocalAction& action, const Space& space) {
  return action.shift != 0 && space.modes[action.mode].kind == ModeKind::fermion;
}

// Replaces each factor by change(factor), which is computed once for each distinct factor.
template <typename Change>
Terms withFactors(Terms terms, Change change) {
  std::unordered_map<std::uint64_t, Factor> changed;
  for (Term& term : terms) {
    for (Factor& factor : term.factors) {
      Factor& replacement = changed[factor->digest];
      if (!replacement) replacement = std::make_shared<LocalAction>(change(*factor));
      factor = replacement;
    }
  }
  return terms;
}

}  // namespace

LocalAction::LocalAction(const Space& space, int mode, int shift, std::vector<Complex> valuesByOccupation)
    : mode(mode),
      start(space.modes[mode].start),
      bits(space.modes[mode].bits()),
      shift(shift),
      values(std::move(valuesByOccupation)),
      digest(scramble((State(mode + 1) << 32) + std::uint32_t(shift))) {
  for (const Complex value : values) {
    for (const double part : {value.real(), value.imag()}) {
      digest = scramble(digest + std::bit_cast<std::uint64_t>(part + 0.0));
    }
    isReal &= value.imag() == 0;
    largest = std::max(largest, std::abs(value));
    if (value != 0.0) ++support;
  }
}

bool Term::isReal() const {
  return coefficient.imag() == 0 && std::ranges::all_of(factors, [](const Factor& f) { return f->isReal; });
}

double Term::magnitude() const {
  double bound = std::abs(coefficient);
  for (const Factor& factor : factors) bound *= factor->largest;
  return bound;
}

State Term::bits() const {
  State all = 0;
  for (const Factor& factor : factors) all |= factor->bits;
  return all;
}

std::vector<std::uint64_t> Term::digests() const {
  std::vector<std::uint64_t> all;
  for (const Factor& factor : factors) all.push_back(factor->digest);
  return all;
}

Term Term::part(State bits) const {
  Term result{1, {}, origin};
  for (const Factor& factor : factors) {
    if (factor->bits & bits) result.factors.push_back(factor);
  }
  return result;
}

bool areReal(const Terms& terms) { return std::ranges::all_of(terms, &Term::isReal); }

double reorderingSign(const Term& term, const Space& space, const std::vector<int>& rank) {
  double sign = 1;
  for (std::size_t i = 0; i < term.factors.size(); ++i) {
    if (!isOdd(*term.factors[i], space)) continue;
    for (std::size_t j = 0; j < i; ++j) {
      if (isOdd(*term.factors[j], space) && rank[term.factors[j]->mode] > rank[term.factors[i]->mode]) {
        sign = -sign;
      }
    }
  }
  return sign;
}

Terms transposed(const Terms& terms, const Space& space) {
  Terms result = withFactors(terms, [&](const LocalAction& action) {
    const std::int64_t dim = action.values.size();
    std::vector<Complex> values(dim);
    for (std::int64_t n = std::max(0, -action.shift); n < std::min(dim, dim - action.shift); ++n) {
      values[n + action.shift] = action.values[n];
    }
    return LocalAction(space, action.mode, -action.shift, std::move(values));
  });
  // Reversing k anticommuting factors gives (-1)^(k(k-1)/2).
  for (Term& term : result) {
    const auto k = std::ranges::count_if(term.factors, [&](const Factor& f) { return isOdd(*f, space); });
    if (k * (k - 1) / 2 % 2 == 1) {
      term.coefficient = -term.coefficient;
    }
  }
  return result;
}

Terms adjoint(const Terms& terms, const Space& space) {
  Terms result = withFactors(transposed(terms, space), [&](const LocalAction& action) {
    std::vector<Complex> values = action.values;
    for (Complex& value : values) value = std::conj(value);
    return LocalAction(space, action.mode, action.shift, std::move(values));
  });
  for (Term& term : result) term.coefficient = std::conj(term.coefficient);
  return result;
}

Terms mapped(const ModeMap& map, const Space& space, const Terms& terms) {
  Terms result = withFactors(terms, [&](const LocalAction& action) {
    const int target = map.image[action.mode];
    if (!map.isReversed[action.mode]) return LocalAction(space, target, action.shift, action.values);
    return LocalAction(space, target, -action.shift, {action.values.rbegin(), action.values.rend()});
  });
  for (std::size_t k = 0; k < terms.size(); ++k) {
    result[k].coefficient *= reorderingSign(terms[k], space, map.image);
    for (const Factor& factor : terms[k].factors)
      result[k].coefficient *= unitPower(map.phase(factor->mode), factor->shift);
    std::ranges::sort(result[k].factors, {}, [](const Factor& factor) { return factor->mode; });
  }
  return result;
}

}  // namespace fockspace
