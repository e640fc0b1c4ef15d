#include "kernels/two_body/pair_matrices.hpp"

namespace fockspace {

template <typename Visit>
void PairMatrices::forEachElement(Visit visit) const {
  for (const auto& [created, annihilated, value] : operation_->terms) {
    if (countBits(created) == 2) {
      visit(created, annihilated, value);
      continue;
    }
    for (State others = modes_ & ~created & ~annihilated; others; others &= others - 1) {
      const State r = lowestBit(others);
      const double sign = (created < r) == (annihilated < r) ? 1 : -1;
      visit(created | r, annihilated | r, value * (sign / (particles_ - 1)));
    }
  }
}

// A family is a set of pairs that V connects. Terms that change a charge have no element within the sector.
PairMatrices::PairMatrices(const TwoBodyProblem& problem, int particles)
    : operation_(problem.operation), modes_(problem.space.fermions), particles_(particles), places_(64 * 64) {
  std::vector<ChargeValues> charges(places_.size());
  forEachTupleIn(modes_, [&](State tuple) { charges[numberOf(tuple)] = chargesOf(tuple, problem.charges); });
  std::vector<std::uint32_t> parents(places_.size(), none);
  const auto rootOf = [&](std::uint32_t pair) {
    if (parents[pair] == none) parents[pair] = pair;
    while (parents[pair] != pair) pair = parents[pair] = parents[parents[pair]];
    return pair;
  };
  forEachElement([&](State a, State b, Complex value) {
    if (charges[numberOf(a)] != charges[numberOf(b)]) return;
    const std::uint32_t first = rootOf(numberOf(a)), second = rootOf(numberOf(b));
    parents[first] = second;
    isComplex_ |= value.imag() != 0;
  });
  std::vector<std::uint32_t> familyOfRoot(places_.size(), none);
  forEachTupleIn(modes_, [&](State pair) {
    if (parents[numberOf(pair)] == none) return;
    std::uint32_t& family = familyOfRoot[rootOf(numberOf(pair))];
    if (family == none) {
      family = families_.size();
      families_.emplace_back();
    }
    places_[numberOf(pair)] = {family, std::uint32_t(families_[family].size())};
    families_[family].push_back(pair);
  });
}

const Family* PairMatrices::familyOf(State pair) const {
  const std::uint32_t family = places_[numberOf(pair)].family;
  return family == none ? nullptr : &families_[family];
}

double PairMatrices::bytes() const {
  double elements = 0;
  for (const Family& family : families_) elements += family.size() * family.size();
  return elements * parts() * BothPrecisions::bytesPerNumber;
}

std::vector<BothPrecisions> PairMatrices::matrices() const {
  std::vector<std::vector<double>> sums;
  for (const Family& family : families_) sums.emplace_back(family.size() * family.size() * parts());
  forEachElement([&](State a, State b, Complex value) {
    const Place row = places_[numberOf(a)], column = places_[numberOf(b)];
    if (row.family != column.family || row.family == none) return;
    double* element =
        &sums[row.family][(row.member * families_[row.family].size() + column.member) * parts()];
    element[0] += value.real();
    if (isComplex_) element[1] += value.imag();
  });
  std::vector<BothPrecisions> matrices;
  for (std::vector<double>& sum : sums) matrices.emplace_back(std::move(sum));
  return matrices;
}

}  // namespace fockspace
