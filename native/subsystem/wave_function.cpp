#include "subsystem/wave_function.hpp"

#include "basis/symmetry_group.hpp"
#include "linalg/finite.hpp"
#include "subsystem/byte_table.hpp"

namespace fockspace {
namespace {

constexpr std::size_t statesPerPart = 16384;

std::vector<Charge> occupationTotals(const Space& space) {
  std::vector<Charge> totals;
  for (const ModeKind kind : {ModeKind::fermion, ModeKind::boson, ModeKind::spin, ModeKind::custom}) {
    Charge total{};
    for (const Mode& mode : space.modes) total.weights.push_back(mode.kind == kind ? 1 : 0);
    if (std::ranges::count(total.weights, 1)) totals.push_back(total);
  }
  if (totals.size() > 1) totals.emplace_back().weights.assign(space.size(), 1);
  return totals;
}

}  // namespace

WaveFunction::WaveFunction(const Basis& basis, Buffer<double> elements, bool hasComplexElements,
                           const Context& context)
    : basis_(basis),
      table_(basis.table(context)),
      elements_(std::move(elements)),
      vector_{elements_.data(), hasComplexElements},
      isComplex_(hasComplexElements || basis.isComplex()),
      hasOrbits_(basis.symmetries()),
      grain_(1 + statesPerPart / (hasOrbits_ ? basis.symmetries()->elements().size() : 1)) {
  const std::size_t width = hasComplexElements ? 2 : 1;
  if (elements_.size() != table_->size() * width) {
    throw Error("INVALID_ARGUMENT", "Expected " + std::to_string(table_->size()) +
                                        " elements in vector but received " +
                                        std::to_string(elements_.size() / width) + ".");
  }
  requireFinite(elements_.data(), elements_.size(), "The vector");
  const double* largest = std::ranges::max_element(elements_, {}, [](double x) { return std::abs(x); });
  if (largest == elements_.end() || *largest == 0)
    throw Error("INVALID_ARGUMENT", "The vector is 0, which is no state and cannot be normalized.");
  someState_ = table_->representative((largest - elements_.data()) / width).state;
  const double scale = std::abs(*largest);
  for (double& element : elements_) element /= scale;
}

std::vector<Charge> WaveFunction::charges(const Context& context) const {
  const auto& fixed = basis_.sector().constraints().charges;
  if (!fixed.empty()) return fixed;
  std::vector<Charge> totals = occupationTotals(space());
  for (Charge& total : totals) {
    const SumTable valueOf = occupationSum(space(), total.weights);
    const std::uint64_t someValue = valueOf(someState_);
    std::vector<std::int64_t> moduli(context.threads());
    context.parallelFor(parts(), [&](std::size_t part, int worker) {
      std::int64_t modulus = moduli[worker];
      if (modulus == 1) return;
      forEachState(part, [&](State state) {
        const std::int64_t change = valueOf(state) - someValue;
        const std::int64_t remainder = modulus == 0 ? change : change % modulus;
        if (remainder != 0) modulus = std::gcd(modulus, change);
      });
      moduli[worker] = modulus;
    });
    for (const std::int64_t modulus : moduli) total.modulus = std::gcd(total.modulus, modulus);
  }
  std::erase_if(totals, [](const Charge& total) { return total.modulus == 1; });
  return totals;
}

}  // namespace fockspace
