#include "algebra/fermion_masks.hpp"

#include <bit>

#include "algebra/radix_sort.hpp"

namespace fockspace::algebra {
namespace {

using Mask = FermionMasks::Mask;

constexpr std::size_t slotsPerTerm = 4;

// A sort key has the length of the word in its highest byte, and then as many letters as fit.
constexpr int lengthShift = 56;
constexpr std::size_t prefetchDistance = 8;

// Bit m of the result is the parity of the bits below m.
Mask parityBelow(Mask mask) {
  mask <<= 1;
  for (int shift = 1; shift < 64; shift *= 2) mask ^= mask << shift;
  return mask;
}

// Exchanges neighbouring bits, then pairs, nibbles and bytes.
Mask reversed(Mask mask) {
  mask = (mask >> 1 & 0x5555555555555555) | (mask & 0x5555555555555555) << 1;
  mask = (mask >> 2 & 0x3333333333333333) | (mask & 0x3333333333333333) << 2;
  mask = (mask >> 4 & 0x0f0f0f0f0f0f0f0f) | (mask & 0x0f0f0f0f0f0f0f0f) << 4;
  return __builtin_bswap64(mask);
}

}  // namespace

FermionMasks::FermionMasks(const Alphabet& alphabet, std::size_t expectedTerms, Budget& budget)
    : ladder_(alphabet.fermions()),
      budget_(budget),
      slots_(std::bit_ceil(slotsPerTerm * expectedTerms + 8), 0) {
  terms_.reserve(expectedTerms);
}

Scratch<FermionMasks::Factor> FermionMasks::factorsOf(const Terms& terms) const {
  Scratch<Factor> factors(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    Factor& factor = factors[k];
    for (const Letter letter : terms.word(k)) {
      const bool isCreator = letter < ladder_.middle();
      const Mask bit = Mask(1) << (isCreator ? letter : ladder_.adjoint(letter));
      factor.creators |= isCreator ? bit : 0;
      factor.annihilators |= isCreator ? 0 : bit;
    }
    factor.creatorsBelow = parityBelow(factor.creators);
    factor.annihilatorsBelow = parityBelow(factor.annihilators);
    factor.length = terms.word(k).size();
    factor.hasOddCreators = __builtin_parityll(factor.creators);
    factor.hasOddAnnihilators = __builtin_parityll(factor.annihilators);
  }
  return factors;
}

void FermionMasks::addProduct(const Factor& left, const Factor& right, const Coefficient& coefficient) {
  const std::size_t length = left.length + right.length;
  budget_.spend(1, length);
  const Mask meeting = left.annihilators & right.creators;
  if (((left.creators & right.creators) | (left.annihilators & right.annihilators)) & ~meeting) return;
  // A mode must be contracted if its creator or annihilator would otherwise repeat. The loop takes each
  // subset of the others.
  const Mask forced = meeting & (left.creators | right.annihilators), optional = meeting ^ forced;
  if (optional) budget_.spend(std::ldexp(1, std::popcount(optional)) - 1, length);

  for (Mask chosen = optional;; chosen = (chosen - 1) & optional) {
    const Mask contracted = forced | chosen, below = parityBelow(contracted);
    const bool isOdd = __builtin_parityll(contracted);
    const Mask exchanges = (contracted & (left.annihilatorsBelow ^ right.creatorsBelow)) ^
                           (left.creators & (right.creatorsBelow ^ below)) ^
                           (right.annihilators & (left.annihilatorsBelow ^ below));
    const int isNegative =
        __builtin_parityll(exchanges) ^ ((left.hasOddAnnihilators ^ isOdd) & (right.hasOddCreators ^ isOdd));
    add(left.creators | (right.creators ^ contracted), (left.annihilators ^ contracted) | right.annihilators,
        coefficient.times(1 - 2 * isNegative));
    longest_ = std::max(longest_, length);
    if (!chosen) return;
  }
}

inline std::uint32_t& FermionMasks::slotOf(Mask creators, Mask annihilators) {
  Mask hash = (creators ^ creators >> 32) * 0x9e3779b97f4a7c15 + annihilators;
  hash = (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9;
  for (std::size_t at = hash >> 32;; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (!slot) return slot;
    const Term& term = terms_[slot - 1];
    if (term.creators == creators && term.annihilators == annihilators) return slot;
  }
}

inline void FermionMasks::add(Mask creators, Mask annihilators, const Coefficient& coefficient) {
  std::uint32_t& slot = slotOf(creators, annihilators);
  if (slot) {
    terms_[slot - 1].coefficient += coefficient;
    return;
  }
  terms_.push_back({creators, annihilators, coefficient});
  slot = terms_.size();
  if (slotsPerTerm * terms_.size() > slots_.size()) grow();
}

void FermionMasks::grow() {
  budget_.requireRoom(3.0 * terms_.size(), 2.0 * terms_.size() * longest_);
  slots_.assign(2 * slots_.size(), 0);
  for (std::size_t k = 0; k < terms_.size(); ++k) slotOf(terms_[k].creators, terms_[k].annihilators) = k + 1;
}

Terms FermionMasks::terms() const {
  // Of two words of one length, the one that holds the first letter in which they differ comes first.
  const int modes = ladder_.middle();
  const auto missingLetters = [&](const Term& term) {
    __extension__ using Letters = unsigned __int128;
    const Letters creators = Letters(reversed(term.creators)) << 64;
    const Letters annihilators = Letters(term.annihilators) << (128 - 2 * std::max(modes, 1));
    return ~(creators | annihilators);
  };
  Scratch<SortKey> keys;
  keys.reserve(terms_.size());
  std::size_t letterCount = 0;
  for (std::uint32_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    if (term.coefficient.isZero()) continue;
    const Mask length = std::popcount(term.creators) + std::popcount(term.annihilators);
    keys.push_back({length << lengthShift | Mask(missingLetters(term) >> (128 - lengthShift)), k});
    letterCount += length;
  }
  radixSort(keys, [&](std::uint32_t a, std::uint32_t b) {
    return missingLetters(terms_[a]) < missingLetters(terms_[b]);
  });

  Terms sorted;
  sorted.reserve(keys.size(), letterCount);
  for (std::size_t k = 0; k < keys.size(); ++k) {
    if (k + prefetchDistance < keys.size()) __builtin_prefetch(&terms_[keys[k + prefetchDistance].term]);
    const Term& term = terms_[keys[k].term];
    const std::size_t length = keys[k].packed >> lengthShift;
    Letter* const word = sorted.open(length);
    Letter *front = word, *back = word + length;
    for (Mask rest = term.creators; rest; rest &= rest - 1) *front++ = std::countr_zero(rest);
    for (Mask rest = term.annihilators; rest; rest &= rest - 1)
      *--back = ladder_.adjoint(std::countr_zero(rest));
    sorted.close(word + length, term.coefficient);
  }
  return sorted;
}

}  // namespace fockspace::algebra
