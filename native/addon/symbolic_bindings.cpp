// Multiplies and sorts sums of user-defined factors. lib/symbolic/factors/native.ts describes the arguments.
#include "addon/arrays.hpp"
#include "addon/binding.hpp"
#include "addon/job.hpp"
#include "algebra/rewriter_body.hpp"
#include "algebra/term_sum_body.hpp"
#include "symbolic/exact_weight.hpp"

namespace fockspace::addon {
namespace {

using algebra::Budget;
using algebra::Letter;
using symbolic::ExactWeight;
using Sum = algebra::WordList<ExactWeight>;

// Asks JavaScript for rules and for arithmetic, and allows each product `maxSteps`.
class FactorRules final : public algebra::RewritingRules<ExactWeight>, symbolic::UnitTable {
 public:
  FactorRules(Napi::Object callbacks, Budget& budget, double maxSteps)
      : callbacks_(callbacks), budget_(budget), maxSteps_(maxSteps) {}

  void startProduct() { lastStep_ = budget_.spent() + maxSteps_; }

  std::optional<Sum> pair(Letter left, Letter right) override {
    const Napi::HandleScope scope(callbacks_.Env());
    const Napi::Value answer = call("pair", left, right);
    if (answer.IsUndefined()) return std::nullopt;
    return read(answer);
  }

  Sum read(Napi::Value packed) {
    Sum sum;
    for (auto rest = viewOf<double>(packed); !rest.empty();) {
      const auto word = rest.subspan(3, rest[2]);
      sum.close(std::ranges::copy(word, sum.open(word.size())).out, weightOf(rest));
      rest = rest.subspan(3 + word.size());
    }
    return sum;
  }

  std::optional<Sum> power(Letter, std::uint32_t) override { return std::nullopt; }

  bool isLooping(std::size_t, std::size_t) const override { return budget_.spent() >= lastStep_; }

  [[noreturn]] void reportLoop(Letter left, Letter right) override {
    call("exhausted", left, right);
    throw Error("LIMIT_EXCEEDED", "Sorting a product takes more steps than maxSteps allows.");
  }

 private:
  ExactWeight add(const ExactWeight& a, const ExactWeight& b) override { return combine("add", a, b); }
  ExactWeight multiply(const ExactWeight& a, const ExactWeight& b) override {
    return combine("multiply", a, b);
  }

  ExactWeight combine(const char* operation, const ExactWeight& a, const ExactWeight& b) {
    const Napi::HandleScope scope(callbacks_.Env());
    return weightOf(viewOf<double>(call(operation, a.count, a.unit, b.count, b.unit)));
  }

  ExactWeight weightOf(std::span<const double> record) { return {record[0], std::uint32_t(record[1]), this}; }

  // A call takes far longer than an exchange of two letters, and is charged for it.
  template <typename... Numbers>
  Napi::Value call(const char* name, Numbers... numbers) {
    budget_.spend(8, 0);
    return callbacks_.Get(name).As<Napi::Function>().Call({Napi::Number::New(callbacks_.Env(), numbers)...});
  }

  Napi::Object callbacks_;
  Budget& budget_;
  double maxSteps_, lastStep_ = 0;
};

Napi::Value pack(Napi::Env env, const Sum& sum) {
  std::size_t length = 0;
  for (std::size_t k = 0; k < sum.size(); ++k) length += sum.weight(k).isZero() ? 0 : 3 + sum.word(k).size();
  auto packed = newTypedArray<double>(env, length);
  double* out = packed.Data();
  for (std::size_t k = 0; k < sum.size(); ++k) {
    if (sum.weight(k).isZero()) continue;
    *out++ = sum.weight(k).count;
    *out++ = sum.weight(k).unit;
    *out++ = sum.word(k).size();
    out = std::ranges::copy(sum.word(k), out).out;
  }
  return packed;
}

const Export multiplyExport("multiplyFactorSums", [](const Napi::CallbackInfo& info) {
  const Context context = foregroundContext(info.Env());
  Budget budget(context, INFINITY);
  FactorRules rules(info[2].As<Napi::Object>(), budget, info[3].As<Napi::Number>());
  const Sum left = rules.read(info[0]), right = rules.read(info[1]);
  algebra::Rewriter<ExactWeight> rewriter(rules, budget);
  algebra::WordSum<ExactWeight> product(budget);
  for (std::size_t l = 0; l < left.size(); ++l) {
    for (std::size_t r = 0; r < right.size(); ++r) {
      const ExactWeight weight = left.weight(l) * right.weight(r);
      rules.startProduct();
      const Sum& sorted = rewriter(left.word(l), right.word(r));
      for (std::size_t k = 0; k < sorted.size(); ++k) product.add(sorted.word(k), weight * sorted.weight(k));
    }
  }
  return pack(info.Env(), product.terms());
});

}  // namespace
}  // namespace fockspace::addon
