// Brings words to normal form by rules that replace two neighbours, or a power of one letter, with a sum of
// words. It knows nothing of what the letters mean, nor of their order.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "algebra/budget.hpp"
#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

class Rules {
 public:
  // What the letters become, or nothing if they stay as they are.
  virtual std::optional<Terms> pair(Letter left, Letter right) = 0;
  virtual std::optional<Terms> power(Letter letter, std::uint32_t exponent) = 0;  // exponent > 2
  virtual Terms adjoint(Letter letter) = 0;
  // Throws the error for rules that keep rewriting this pair.
  [[noreturn]] virtual void reportLoop(Letter left, Letter right) = 0;

 protected:
  ~Rules() = default;
};

// Asks for each rule once.
class Rewriter {
 public:
  Rewriter(Rules& rules, Budget& budget) : rules_(rules), budget_(budget) {}

  // The normal form of left·right, valid until the next call.
  const Terms& operator()(Word left, Word right);

 private:
  using Letters = std::vector<Letter>;
  using Cache = std::unordered_map<std::uint64_t, std::optional<Terms>>;

  struct Pending {
    Coefficient coefficient;
    std::size_t steps = 0;  // rewritings since the word last became shorter
  };

  struct Match {
    std::size_t at, length;
    const Terms* replacement;
  };

  // Rules tend to lead to shorter or smaller words, so taking the greatest first gathers like terms early.
  struct GreatestFirst {
    bool operator()(const Letters& a, const Letters& b) const {
      return a.size() != b.size() ? a.size() > b.size() : a > b;
    }
  };

  std::optional<Match> findMatch(const Letters& word, std::size_t from);
  void rewrite(Letters word, Pending state);

  Rules& rules_;
  Budget& budget_;
  Cache pairs_, powers_;
  std::map<Letters, Pending, GreatestFirst> pending_;
  Terms result_;
};

}  // namespace fockspace::algebra
