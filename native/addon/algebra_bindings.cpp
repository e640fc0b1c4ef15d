// Arithmetic on polynomials. lib/expression/native.ts describes the arguments.
#include <utility>

#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/job.hpp"
#include "algebra/ordering.hpp"
#include "algebra/product.hpp"
#include "algebra/stored.hpp"

namespace fockspace::addon {
namespace {

using namespace algebra;

// Asks JavaScript, in terms of modes.
class CallbackRules final : public Rules {
 public:
  CallbackRules(Napi::Value ask, const Alphabet& alphabet) : ask_(ask), alphabet_(alphabet) {}

  std::optional<Terms> pair(Letter left, Letter right) override { return ask("pair", left, modeOf(right)); }
  std::optional<Terms> power(Letter letter, std::uint32_t exponent) override {
    return ask("power", letter, exponent);
  }
  Terms adjoint(Letter letter) override { return ask("adjoint", letter, 0).value(); }
  [[noreturn]] void reportLoop(Letter left, Letter right) override {
    ask("loop", left, modeOf(right));
    throw Error("INVALID_RULE", "The rules of a user-defined algebra loop.");
  }

 private:
  std::uint32_t modeOf(Letter letter) const { return alphabet_.symbol(letter) / 4; }

  std::optional<Terms> ask(const char* question, Letter letter, std::uint32_t argument) const {
    const Napi::Env env = ask_.Env();
    const Napi::HandleScope scope(env);
    const Napi::Value answer = ask_.As<Napi::Function>().Call({Napi::String::New(env, question),
                                                               Napi::Number::New(env, modeOf(letter)),
                                                               Napi::Number::New(env, argument)});
    if (answer.IsUndefined()) return std::nullopt;
    Terms terms;
    for (auto rest = viewOf<double>(answer); !rest.empty(); rest = rest.subspan(3 + std::size_t(rest[2]))) {
      Letter* out = terms.open(rest[2]);
      for (const double mode : rest.subspan(3, rest[2])) *out++ = alphabet_.letter(4 * std::uint32_t(mode));
      terms.close(out, Coefficient::of(rest[0], rest[1]));
    }
    return terms;
  }

  Napi::Value ask_;
  const Alphabet& alphabet_;
};

Stored::Allocate allocatorOf(Napi::Env env, Napi::Value& block) {
  return [env, &block](std::size_t length) {
    auto array = newTypedArray<double>(env, length);
    block = array;
    return std::span(array.Data(), length);
  };
}

// The arguments (layout, ask, maxTerms) that open every operation. The layout is shared between calls, so all
// operands are read before any rule is asked for.
class Operation {
 public:
  explicit Operation(const Napi::CallbackInfo& info)
      : env_(info.Env()),
        layout_(viewOf<std::uint32_t>(info[0])),
        context_(foregroundContext(env_)),
        alphabet(take(take(1)[0])),
        rules(info[1], alphabet),
        budget(context_, info[2].As<Napi::Number>()) {}

  std::span<std::uint32_t> take(std::size_t count) {
    if (count > layout_.size()) throw Error("INTERNAL", "The layout of an operation is too short.");
    return std::exchange(layout_, layout_.subspan(count)).first(count);
  }

  void read(Napi::Value block, Terms& terms, double sign = 1) {
    const Stored stored(viewOf<double>(block));
    budget.requireRoom(stored.size(), stored.header().symbolCount);
    terms.clear();
    terms.reserve(stored.size(), stored.header().symbolCount);
    stored.appendTo(terms, alphabet, take(stored.header().modeCount).data(), sign);
  }

  Napi::Value store(const Terms& terms) const {
    Napi::Value block;
    Stored::write(terms, alphabet, budget.spent(), allocatorOf(env_, block));
    return block;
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

const Export sumExport("sumPolynomials", [](const Napi::CallbackInfo& info) {
  Operation operation(info);
  const auto blocks = info[3].As<Napi::Array>();
  const auto signs = info[4].As<Napi::Array>();
  TermSum sum(operation.budget);
  Terms terms;
  for (std::uint32_t part = 0; part < blocks.Length(); ++part) {
    const Napi::HandleScope scope(info.Env());
    operation.read(blocks[part], terms, signs.Get(part).As<Napi::Number>());
    for (std::size_t k = 0; k < terms.size(); ++k) sum.add(terms.word(k), terms.weight(k));
  }
  return operation.store(sum.terms());
});

const Export multiplyExport("multiplyPolynomials", [](const Napi::CallbackInfo& info) {
  Operation operation(info);
  Terms a, b;
  operation.read(info[3], a);
  operation.read(info[4], b);
  return operation.store(
      product(a, b, info[5].As<Napi::Number>(), operation.alphabet, operation.rules, operation.budget));
});

const Export adjointExport("adjointPolynomial", [](const Napi::CallbackInfo& info) {
  Operation operation(info);
  Terms terms;
  operation.read(info[3], terms);
  return operation.store(adjoint(terms, operation.alphabet, operation.rules, operation.budget));
});

const Export orderExport("orderProducts", [](const Napi::CallbackInfo& info) {
  Operation operation(info);
  const auto records = viewOf<double>(info[3]);
  const auto modes = operation.take(info[4].As<Napi::Number>().Uint32Value());
  Terms products;
  for (auto rest = records; !rest.empty(); rest = rest.subspan(3 + std::size_t(rest[2]))) {
    Letter* out = products.open(rest[2]);
    for (const Symbol symbol : rest.subspan(3, rest[2])) {
      *out++ = operation.alphabet.letter(4 * modes[symbol / 4] + symbol % 4);
    }
    products.close(out, Coefficient::of(rest[0], rest[1]));
  }
  return operation.store(ordered(products, operation.alphabet, operation.rules, operation.budget));
});

const Export scaleExport("scalePolynomial", [](const Napi::CallbackInfo& info) -> Napi::Value {
  const auto factor = Coefficient::of(info[1].As<Napi::Number>(), info[2].As<Napi::Number>());
  Napi::Value block = info.Env().Undefined();
  Stored(viewOf<double>(info[0])).writeScaled(factor, allocatorOf(info.Env(), block));
  return block;
});

const Export tallyExport("tallyPolynomial", [](const Napi::CallbackInfo& info) {
  const auto tally = viewOf<double>(info[0]);
  const auto slots = info[1].As<Napi::Array>();
  const Stored added(viewOf<double>(info[2]));
  const double sign = info[3].As<Napi::Number>();
  auto* const totals = reinterpret_cast<Coefficient*>(tally.data() + 2);
  for (std::uint32_t k = 0; k < added.size(); ++k) {
    Coefficient& total = totals[slots.Get(k).As<Napi::Number>().Uint32Value()];
    const Coefficient before = total;
    total += added.coefficient(k).times(sign);
    tally[0] += before.isZero() - total.isZero();
    tally[1] += (before.im == 0) - (total.im == 0);
  }
  return info.Env().Undefined();
});

}  // namespace
}  // namespace fockspace::addon
