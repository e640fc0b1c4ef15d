// Brings words to normal form by rules that replace two neighbours, or a power of one letter, with a sum of
// words. It knows nothing of what the letters mean, nor of their order.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "algebra/budget.hpp"
#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

// A Weight has of(1), isZero, * and +=, and starts as 0.
template <typename Weight>
class RewritingRules {
 public:
  // What the letters become, or nothing if they stay as they are.
  virtual std::optional<WordList<Weight>> pair(Letter left, Letter right) = 0;
  virtual std::optional<WordList<Weight>> power(Letter letter, std::uint32_t exponent) = 0;  // exponent > 2
  // Whether to give up on a word that has been rewritten `steps` times since it last became shorter.
  virtual bool isLooping(std::size_t steps, std::size_t length) const = 0;
  // Throws the error for rules that keep rewriting this pair.
  [[noreturn]] virtual void reportLoop(Letter left, Letter right) = 0;

 protected:
  ~RewritingRules() = default;
};

// The rules of an algebra whose generators have an order.
class Rules : public RewritingRules<Coefficient> {
 public:
  virtual Terms adjoint(Letter letter) = 0;
  // Sorting n letters takes fewer than n² exchanges.
  bool isLooping(std::size_t steps, std::size_t length) const final {
    constexpr std::size_t allowanceForShortWords = 16;
    return steps > length * length + allowanceForShortWords;
  }

 protected:
  ~Rules() = default;
};

// Asks for each rule once. To instantiate it, include rewriter_body.hpp.
template <typename Weight>
class Rewriter {
 public:
  using Sum = WordList<Weight>;

  Rewriter(RewritingRules<Weight>& rules, Budget& budget) : rules_(rules), budget_(budget) {}

  // The normal form of left·right, valid until the next call.
  const Sum& operator()(Word left, Word right);

 private:
  using Letters = std::vector<Letter>;
  using Cache = std::unordered_map<std::uint64_t, std::optional<Sum>>;

  struct Pending {
    Weight coefficient;
    std::size_t steps = 0;  // rewritings since the word last became shorter
  };

  struct Match {
    std::size_t at, length;
    const Sum* replacement;
  };

  // Rules tend to lead to shorter or smaller words, so taking the greatest first gathers like terms early.
  struct GreatestFirst {
    bool operator()(const Letters& a, const Letters& b) const {
      return a.size() != b.size() ? a.size() > b.size() : a > b;
    }
  };

  std::optional<Match> findMatch(const Letters& word, std::size_t from);
  void rewrite(Letters word, Pending state);

  RewritingRules<Weight>& rules_;
  Budget& budget_;
  Cache pairs_, powers_;
  std::map<Letters, Pending, GreatestFirst> pending_;
  Sum result_;
};

}  // namespace fockspace::algebra
