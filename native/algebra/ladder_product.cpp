#include "algebra/ladder_product.hpp"

namespace fockspace::algebra {
namespace {

// Merges two ascending words, counting the exchanges. False if a fermion would repeat.
bool merge(Word first, Word second, bool isFermionic, Letter*& out, std::size_t& exchanges) {
  std::size_t i = 0, j = 0;
  while (i < first.size() && j < second.size()) {
    const Letter x = first[i], y = second[j];
    if (isFermionic && x == y) return false;
    // Without branches, since which word comes next is unpredictable.
    const bool overtakes = y < x;
    *out++ = overtakes ? y : x;
    exchanges += overtakes ? first.size() - i : 0;
    j += overtakes;
    i += !overtakes;
  }
  out = Expansion::append(i < first.size() ? first.subspan(i) : second.subspan(j), out);
  return true;
}

}  // namespace

double pairings(std::uint32_t q, std::uint32_t p, std::uint32_t k) {
  double ways = 1;
  for (std::uint32_t j = 0; j < k; ++j) ways = ways * (q - j) * (p - j) / (j + 1);
  return ways;
}

LadderProduct::Halves LadderProduct::split(Word word) const {
  std::size_t creators = 0;
  for (const Letter letter : word) creators += letter < ladder_.middle() ? 1 : 0;
  return {word.first(creators), word.subspan(creators)};
}

const Expansion& LadderProduct::operator()(Word leftWord, Word rightWord) {
  result_.clear();
  const Halves left = split(leftWord), right = split(rightWord);
  findContractions(left, right);
  if (contractions_.empty()) {
    addMerged(left, right, 1);
    return result_;
  }
  // If a fermion repeats even in the fully contracted term, it does so in all.
  if (!addContracted(left, right)) return result_;
  double count = 1;
  for (const auto& mode : contractions_) count *= mode.most - mode.fewest + 1;
  budget_.spend(count - 1, leftWord.size() + rightWord.size());
  // Counts down through the numbers of contractions of all modes, like an odometer.
  for (;;) {
    auto mode = contractions_.begin();
    for (; mode != contractions_.end() && mode->taken == mode->fewest; ++mode) mode->taken = mode->most;
    if (mode == contractions_.end()) return result_;
    --mode->taken;
    addContracted(left, right);
  }
}

void LadderProduct::findContractions(const Halves& left, const Halves& right) {
  contractions_.clear();
  std::size_t i = left.annihilators.size(), j = 0;
  while (i > 0 && j < right.creators.size()) {
    const Letter annihilator = left.annihilators[i - 1], creator = right.creators[j];
    const Letter partner = ladder_.adjoint(annihilator);
    if (partner != creator) {
      if (partner < creator) {
        --i;
      } else {
        ++j;
      }
      continue;
    }
    std::uint32_t q = 0, p = 0;
    for (; i > 0 && left.annihilators[i - 1] == annihilator; --i) ++q;
    for (; j < right.creators.size() && right.creators[j] == creator; ++j) ++p;
    const bool isForced = isFermionic_ && (std::ranges::binary_search(left.creators, creator) ||
                                           std::ranges::binary_search(right.annihilators, annihilator));
    const std::uint32_t fewest = isForced ? 1 : 0, most = std::min(q, p);
    contractions_.push_back({creator, q, p, fewest, most, most});
  }
}

bool LadderProduct::addContracted(const Halves& left, const Halves& right) {
  double weight = 1;
  std::size_t exchanges = 0;  // to bring the contracted letters to where the two words meet
  keptAnnihilators_.clear();
  keptCreators_.clear();
  auto annihilator = left.annihilators.rbegin();
  auto creator = right.creators.begin();
  for (const auto& mode : contractions_) {
    while (*annihilator != ladder_.adjoint(mode.creator)) keptAnnihilators_.push_back(*annihilator++);
    while (*creator != mode.creator) keptCreators_.push_back(*creator++);
    annihilator += mode.taken;
    creator += mode.taken;
    exchanges += mode.taken * (keptAnnihilators_.size() + keptCreators_.size());
    weight *= pairings(mode.annihilators, mode.creators, mode.taken);
  }
  keptAnnihilators_.insert(keptAnnihilators_.end(), annihilator, left.annihilators.rend());
  keptCreators_.insert(keptCreators_.end(), creator, right.creators.end());
  std::ranges::reverse(keptAnnihilators_);
  return addMerged({left.creators, keptAnnihilators_}, {keptCreators_, right.annihilators},
                   isFermionic_ && exchanges % 2 ? -weight : weight);
}

bool LadderProduct::addMerged(const Halves& left, const Halves& right, double weight) {
  Letter* out = result_.open(left.creators.size() + left.annihilators.size() + right.creators.size() +
                             right.annihilators.size());
  std::size_t exchanges = left.annihilators.size() * right.creators.size();
  if (!merge(left.creators, right.creators, isFermionic_, out, exchanges)) return false;
  if (!merge(left.annihilators, right.annihilators, isFermionic_, out, exchanges)) return false;
  result_.close(out, isFermionic_ && exchanges % 2 ? -weight : weight);
  return true;
}

}  // namespace fockspace::algebra
