// Loops over the images of a state under a symmetry group. routines.hpp says what each does.
#pragma once

#include "simd/pack.hpp"

namespace fockspace::simd {
namespace {

using Key = std::int64_t;
using UnalignedKeys = long long __attribute__((vector_size(8 * lanes), aligned(8), may_alias));

FOCKSPACE_INLINE KeyPack loadKeys(const Key* from) { return *reinterpret_cast<const UnalignedKeys*>(from); }

FOCKSPACE_INLINE KeyPack sumAt(const Key* const* addends, int count, std::size_t at, Key* sum) {
  KeyPack total = loadKeys(addends[0] + at);
  for (int k = 1; k < count; ++k) total += loadKeys(addends[k] + at);
  return *reinterpret_cast<UnalignedKeys*>(sum + at) = total;
}

void sumKeys(const Key* const* addends, int count, std::size_t width, Key* sum) {
  for (std::size_t at = 0; at < width; at += lanes) sumAt(addends, count, at, sum);
}

int countIfFirstIsSmallest(const Key* const* addends, int count, std::size_t width, Key* sum) {
  KeyPack first{};
  int equal = 0;
  for (std::size_t at = 0; at < width; at += lanes) {
    const KeyPack keys = sumAt(addends, count, at, sum);
    if (at == 0) first += keys[0];
    if (maskOfLess(keys, first)) return 0;
    equal += __builtin_popcount(maskOfEqual(keys, first));
  }
  return equal;
}

void smallestKeys(const Key* keys, const Key* table, std::size_t width, const std::uint32_t* rows,
                  std::size_t count, Key* minima, Key* places) {
  for (std::size_t k = 0; k < count; ++k) {
    const Key* row = table + rows[k] * width;
    const auto sumAt = [&](std::size_t at) { return loadKeys(keys + at) + loadKeys(row + at); };
    const auto smaller = [](KeyPack a, KeyPack b) { return a < b ? a : b; };
    KeyPack low = sumAt(0);
    std::size_t at = lanes;
    for (; at + 2 * lanes <= width; at += 2 * lanes)
      low = smaller(low, smaller(sumAt(at), sumAt(at + lanes)));
    if (at < width) low = smaller(low, sumAt(at));
    minima[k] = smallestOf(low);
    if (!places) continue;
    // Backwards and without a branch, whose outcome would be random.
    const KeyPack wanted = KeyPack{} + minima[k];
    std::size_t place = 0;
    for (at = width; at > 0;) {
      at -= lanes;
      const unsigned hits = maskOfEqual(sumAt(at), wanted);
      const std::size_t here = at + __builtin_ctz(hits | 1u << lanes);
      place += (here - place) & -std::size_t(hits != 0);
    }
    places[k] = place;
  }
}

}  // namespace
}  // namespace fockspace::simd
