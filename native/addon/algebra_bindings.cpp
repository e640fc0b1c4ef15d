// Arithmetic on polynomials. Each is a block of doubles, as lib/expression/polynomial.ts reads it.
#include "addon/binding.hpp"
#include "algebra/ordering.hpp"
#include "algebra/product.hpp"
#include "algebra/stored.hpp"

namespace fockspace::addon {
namespace {

using namespace algebra;
using Block = std::span<double>;
using NewBlock = NewArray<double>;

// The rule of two modes, of a mode and an exponent, or of a mode's adjoint. `loop` must throw.
enum class RuleQuestion { pair, power, adjoint, loop };
FOCKSPACE_CHOICES(RuleQuestion, "RuleQuestion", {"pair", RuleQuestion::pair}, {"power", RuleQuestion::power},
                  {"adjoint", RuleQuestion::adjoint}, {"loop", RuleQuestion::loop});

// What every operation starts from.
struct Setting {
  // The number of modes, the kind of each, and then which of them each mode of each operand is. It is shared
  // between calls, so all operands are read before any rule is asked for.
  std::span<std::uint32_t> layout;
  // The answer is a list of products, as readProducts takes it.
  std::optional<Callback<std::optional<Block>(RuleQuestion, std::uint32_t, std::uint32_t)>> ask;
  double maxTerms;
};
FOCKSPACE_RECORD(Setting, "AlgebraSetting", layout, ask, maxTerms);

// Each product is given as re, im, its length, and that many numbers for its letters.
Terms readProducts(Block list, auto letterOf) {
  constexpr std::size_t header = 3;
  Terms products;
  while (!list.empty()) {
    const Block factors = list.subspan(header, list[2]);
    Letter* out = products.open(factors.size());
    for (const double factor : factors) *out++ = letterOf(std::uint32_t(factor));
    products.close(out, Coefficient::of(list[0], list[1]));
    list = list.subspan(header + factors.size());
  }
  return products;
}

// A symbol is its mode times this, plus which generator of the mode it is.
constexpr std::uint32_t symbolsPerMode = 4;

// Asks JavaScript, in terms of modes.
class CallbackRules final : public Rules {
 public:
  CallbackRules(const Setting& setting, const Alphabet& alphabet) : setting_(setting), alphabet_(alphabet) {}

  std::optional<Terms> pair(Letter left, Letter right) override {
    return ask(RuleQuestion::pair, left, modeOf(right));
  }
  std::optional<Terms> power(Letter letter, std::uint32_t exponent) override {
    return ask(RuleQuestion::power, letter, exponent);
  }
  Terms adjoint(Letter letter) override { return ask(RuleQuestion::adjoint, letter, 0).value(); }
  [[noreturn]] void reportLoop(Letter left, Letter right) override {
    ask(RuleQuestion::loop, left, modeOf(right));
    throw Error("INVALID_RULE", "The rules of a user-defined algebra loop.");
  }

 private:
  std::uint32_t modeOf(Letter letter) const { return alphabet_.symbol(letter) / symbolsPerMode; }

  std::optional<Terms> ask(RuleQuestion question, Letter letter, std::uint32_t argument) const {
    const auto& callback = setting_.ask.value();
    const Napi::HandleScope scope(callback.function.Env());
    const std::optional<Block> answer = callback(question, modeOf(letter), argument);
    if (!answer) return std::nullopt;
    return readProducts(*answer, [&](std::uint32_t mode) { return alphabet_.letter(symbolsPerMode * mode); });
  }

  const Setting& setting_;
  const Alphabet& alphabet_;
};

Stored::Allocate allocatorOf(Napi::Env env, std::optional<NewBlock>& block) {
  return [env, &block](std::size_t length) -> Block { return block.emplace(env, length); };
}

class Operation {
 public:
  Operation(Napi::Env env, const Setting& setting)
      : env_(env),
        layout_(setting.layout),
        context_(foregroundContext(env)),
        alphabet(take(take(1)[0])),
        rules(setting, alphabet),
        budget(context_, setting.maxTerms) {}

  std::span<std::uint32_t> take(std::size_t count) {
    if (count > layout_.size()) throw Error("INTERNAL", "The layout of an operation is too short.");
    return std::exchange(layout_, layout_.subspan(count)).first(count);
  }

  void read(Block block, Terms& terms, double sign = 1) {
    const Stored stored(block);
    budget.requireRoom(stored.size(), stored.header().symbolCount);
    terms.clear();
    terms.reserve(stored.size(), stored.header().symbolCount);
    stored.appendTo(terms, alphabet, take(stored.header().modeCount).data(), sign);
  }

  NewBlock store(const Terms& terms) const {
    std::optional<NewBlock> block;
    Stored::write(terms, alphabet, budget.spent(), allocatorOf(env_, block));
    return *block;
  }

 private:
  Napi::Env env_;
  std::span<std::uint32_t> layout_;
  Context context_;

 public:
  Alphabet alphabet;
  CallbackRules rules;
  Budget budget;
};

NewBlock sumPolynomials(Napi::Env env, Setting setting, std::vector<Block> blocks, List<double> signs) {
  Operation operation(env, setting);
  TermSum sum(operation.budget);
  Terms terms;
  for (std::size_t part = 0; part < blocks.size(); ++part) {
    operation.read(blocks[part], terms, signs.at(part));
    for (std::size_t k = 0; k < terms.size(); ++k) sum.add(terms.word(k), terms.weight(k));
  }
  return operation.store(sum.terms());
}
FOCKSPACE_EXPORT(sumPolynomials, setting, blocks, signs);

// a b + reversedWeight b a
NewBlock multiplyPolynomials(Napi::Env env, Setting setting, Block a, Block b, double reversedWeight) {
  Operation operation(env, setting);
  Terms left, right;
  operation.read(a, left);
  operation.read(b, right);
  return operation.store(
      product(left, right, reversedWeight, operation.alphabet, operation.rules, operation.budget));
}
FOCKSPACE_EXPORT(multiplyPolynomials, setting, a, b, reversedWeight);

NewBlock adjointPolynomial(Napi::Env env, Setting setting, Block block) {
  Operation operation(env, setting);
  Terms terms;
  operation.read(block, terms);
  return operation.store(adjoint(terms, operation.alphabet, operation.rules, operation.budget));
}
FOCKSPACE_EXPORT(adjointPolynomial, setting, block);

NewBlock orderProducts(Napi::Env env, Setting setting, Block products, std::size_t modeCount) {
  Operation operation(env, setting);
  const auto modes = operation.take(modeCount);
  const Terms unordered = readProducts(products, [&](Symbol symbol) {
    return operation.alphabet.letter(symbolsPerMode * modes[symbol / symbolsPerMode] +
                                     symbol % symbolsPerMode);
  });
  return operation.store(ordered(unordered, operation.alphabet, operation.rules, operation.budget));
}
FOCKSPACE_EXPORT(orderProducts, setting, products, modeCount);

// Nothing if a term would vanish.
std::optional<NewBlock> scalePolynomial(Napi::Env env, Block block, double re, double im) {
  std::optional<NewBlock> scaled;
  Stored(block).writeScaled(Coefficient::of(re, im), allocatorOf(env, scaled));
  return scaled;
}
FOCKSPACE_EXPORT(scalePolynomial, block, re, im);

// Adds term k to total slots[k]. `tally` counts the totals other than 0 and the complex ones, then lists
// them.
void tallyPolynomial(Block tally, List<std::uint32_t> slots, Block block, double sign) {
  const Stored added(block);
  auto* const totals = reinterpret_cast<Coefficient*>(tally.data() + 2);
  for (std::uint32_t k = 0; k < added.size(); ++k) {
    Coefficient& total = totals[slots.at(k)];
    const Coefficient before = total;
    total += added.coefficient(k).times(sign);
    tally[0] += before.isZero() - total.isZero();
    tally[1] += (before.im == 0) - (total.im == 0);
  }
}
FOCKSPACE_EXPORT(tallyPolynomial, tally, slots, block, sign);

}  // namespace
}  // namespace fockspace::addon
