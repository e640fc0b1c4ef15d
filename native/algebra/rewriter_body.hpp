// The members of Rewriter.
#pragma once

#include "algebra/rewriter.hpp"

namespace fockspace::algebra {

template <typename Cache, typename Ask>
const auto* lookUpRule(Cache& cache, std::uint32_t first, std::uint32_t second, Ask ask) {
  const std::uint64_t key = std::uint64_t(first) << 32 | second;
  auto entry = cache.find(key);
  if (entry == cache.end()) entry = cache.emplace(key, ask()).first;
  return entry->second ? &*entry->second : nullptr;
}

template <typename Weight>
const WordList<Weight>& Rewriter<Weight>::operator()(Word left, Word right) {
  result_.clear();
  Letters word(left.begin(), left.end());
  word.insert(word.end(), right.begin(), right.end());
  rewrite(std::move(word), {Weight::of(1)});
  constexpr std::size_t termsBeforeMemoryCheck = 1 << 16;
  for (std::size_t nextCheck = termsBeforeMemoryCheck; !pending_.empty();) {
    auto next = pending_.extract(pending_.begin());
    if (const std::size_t held = pending_.size() + result_.size(); held > nextCheck) {
      nextCheck = 2 * held;
      budget_.requireRoom(nextCheck, double(nextCheck) * (left.size() + right.size()));
    }
    if (!next.mapped().coefficient.isZero()) rewrite(std::move(next.key()), next.mapped());
  }
  return result_;
}

// The first pair at or after `from` that has a rule, or else the first power.
template <typename Weight>
auto Rewriter<Weight>::findMatch(const Letters& word, std::size_t from) -> std::optional<Match> {
  for (std::size_t at = from; at + 1 < word.size(); ++at) {
    const Letter left = word[at], right = word[at + 1];
    if (const Sum* rule = lookUpRule(pairs_, left, right, [&] { return rules_.pair(left, right); })) {
      return Match{at, 2, rule};
    }
  }
  for (std::size_t at = 1, run = 1; at < word.size(); ++at) {
    run = word[at] == word[at - 1] ? run + 1 : 1;
    if (run < 3) continue;
    if (const Sum* rule = lookUpRule(powers_, word[at], run, [&] { return rules_.power(word[at], run); })) {
      return Match{at + 1 - run, run, rule};
    }
  }
  return std::nullopt;
}

template <typename Weight>
void Rewriter<Weight>::rewrite(Letters word, Pending state) {
  for (std::size_t from = 0;;) {
    const auto match = findMatch(word, from);
    if (!match) return result_.push(word, state.coefficient);
    if (rules_.isLooping(++state.steps, word.size())) rules_.reportLoop(word[match->at], word[match->at + 1]);

    const Sum& replacement = *match->replacement;
    const auto begin = word.begin() + match->at, end = begin + match->length;
    if (replacement.size() == 1 && replacement.word(0).size() == match->length) {
      budget_.spend(1, 0);
      std::ranges::copy(replacement.word(0), begin);
      state.coefficient = state.coefficient * replacement.weight(0);
      from = match->length == 2 && match->at > 0 ? match->at - 1 : 0;
      continue;
    }
    budget_.spend(replacement.size(), word.size());
    for (std::size_t k = 0; k < replacement.size(); ++k) {
      Letters next(word.begin(), begin);
      next.insert(next.end(), replacement.word(k).begin(), replacement.word(k).end());
      next.insert(next.end(), end, word.end());
      const std::size_t steps = next.size() < word.size() ? 0 : state.steps;
      Pending& target = pending_[std::move(next)];
      target.coefficient += state.coefficient * replacement.weight(k);
      target.steps = std::max(target.steps, steps);
    }
    return;
  }
}

}  // namespace fockspace::algebra
