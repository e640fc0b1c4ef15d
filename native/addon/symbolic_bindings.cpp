// Multiplies and sorts sums of user-defined factors.
#include "addon/binding.hpp"
#include "algebra/rewriter_body.hpp"
#include "algebra/term_sum_body.hpp"
#include "symbolic/exact_weight.hpp"

namespace fockspace::addon {
namespace {

using algebra::Budget;
using algebra::Letter;
using symbolic::ExactWeight;
using Sum = algebra::WordList<ExactWeight>;

// For each product: count, unit, its length and that many letters. Its weight is count × units[unit], where
// the count is an integer and unit 0 is 1.
using PackedSum = std::span<double>;
constexpr std::size_t header = 3;

// From two weights to one, each a count and a unit.
using Arithmetic = Callback<std::span<double>(double, std::uint32_t, double, std::uint32_t)>;

struct SortCallbacks {
  Callback<std::optional<PackedSum>(Letter, Letter)> pair;  // the sum that replaces the two, if any
  Arithmetic add, multiply;
  Callback<void(Letter, Letter)> exhausted;  // must throw
};
FOCKSPACE_RECORD(SortCallbacks, "SortCallbacks", pair, add, multiply, exhausted);

// Asks JavaScript for rules and for arithmetic, and allows each product `maxSteps`.
class FactorRules final : public algebra::RewritingRules<ExactWeight>, symbolic::UnitTable {
 public:
  FactorRules(Napi::Env env, SortCallbacks callbacks, Budget& budget, double maxSteps)
      : env_(env), callbacks_(callbacks), budget_(budget), maxSteps_(maxSteps) {}

  void startProduct() { lastStep_ = budget_.spent() + maxSteps_; }

  std::optional<Sum> pair(Letter left, Letter right) override {
    const Napi::HandleScope scope(env_);
    budget_.spend(stepsPerCall, 0);
    const auto answer = callbacks_.pair(left, right);
    if (!answer) return std::nullopt;
    return read(*answer);
  }

  Sum read(PackedSum packed) {
    Sum sum;
    while (!packed.empty()) {
      const auto word = packed.subspan(header, packed[2]);
      sum.close(std::ranges::copy(word, sum.open(word.size())).out, weightOf(packed));
      packed = packed.subspan(header + word.size());
    }
    return sum;
  }

  std::optional<Sum> power(Letter, std::uint32_t) override { return std::nullopt; }

  bool isLooping(std::size_t, std::size_t) const override { return budget_.spent() >= lastStep_; }

  [[noreturn]] void reportLoop(Letter left, Letter right) override {
    callbacks_.exhausted(left, right);
    throw Error("LIMIT_EXCEEDED", "Sorting a product takes more steps than maxSteps allows.");
  }

 private:
  // A call takes far longer than an exchange of two letters, and is charged for it.
  static constexpr int stepsPerCall = 8;

  ExactWeight add(const ExactWeight& a, const ExactWeight& b) override {
    return combine(callbacks_.add, a, b);
  }
  ExactWeight multiply(const ExactWeight& a, const ExactWeight& b) override {
    return combine(callbacks_.multiply, a, b);
  }

  ExactWeight combine(const Arithmetic& operation, const ExactWeight& a, const ExactWeight& b) {
    const Napi::HandleScope scope(env_);
    budget_.spend(stepsPerCall, 0);
    return weightOf(operation(a.count, a.unit, b.count, b.unit));
  }

  ExactWeight weightOf(std::span<const double> record) { return {record[0], std::uint32_t(record[1]), this}; }

  Napi::Env env_;
  SortCallbacks callbacks_;
  Budget& budget_;
  double maxSteps_, lastStep_ = 0;
};

NewArray<double> pack(Napi::Env env, const Sum& sum) {
  std::size_t length = 0;
  for (std::size_t k = 0; k < sum.size(); ++k)
    length += sum.weight(k).isZero() ? 0 : header + sum.word(k).size();
  const NewArray<double> packed(env, length);
  double* out = packed.data();
  for (std::size_t k = 0; k < sum.size(); ++k) {
    if (sum.weight(k).isZero()) continue;
    *out++ = sum.weight(k).count;
    *out++ = sum.weight(k).unit;
    *out++ = sum.word(k).size();
    out = std::ranges::copy(sum.word(k), out).out;
  }
  return packed;
}

NewArray<double> multiplyFactorSums(Napi::Env env, PackedSum a, PackedSum b, SortCallbacks callbacks,
                                    double maxSteps) {
  const Context context = foregroundContext(env);
  Budget budget(context, INFINITY);
  FactorRules rules(env, callbacks, budget, maxSteps);
  const Sum left = rules.read(a), right = rules.read(b);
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
  return pack(env, product.terms());
}
FOCKSPACE_EXPORT(multiplyFactorSums, left, right, callbacks, maxSteps);

}  // namespace
}  // namespace fockspace::addon
