#include "solvers/observables/projection.hpp"

#include "basis/conversion.hpp"
#include "basis/orbit_layout.hpp"
#include "basis/term_comparison.hpp"
#include "distributed/distributed_kernel.hpp"
#include "distributed/gathering_map.hpp"
#include "kernels/factored_kernel.hpp"
#include "kernels/factored_offer.hpp"
#include "kernels/lookup_kernel.hpp"
#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// Up to this many terms, a search for the best cut and a reordering cost more than they gain.
constexpr std::size_t fewTerms = 12;

constexpr std::size_t orbitsPerTask = 64;

// Of a sum of coefficients. A phase such as exp(iqj) carries the rounding of an angle of many turns.
constexpr double relativeNoise = 1e-13;

// y_i = Σ_t <i|t> <t|O|x> over all product states t of target vector i, which asks no symmetry of O or x.
class OrbitSum final : public LinearMap {
 public:
  OrbitSum(std::shared_ptr<const RowBuilder> rows, bool isComplex)
      : rows_(std::move(rows)), isComplex_(isComplex) {}

  std::size_t rows() const override { return rows_->to().size(); }
  std::size_t cols() const override { return rows_->from().size(); }
  bool isComplex() const override { return isComplex_; }

  double apply(const double* x, double* y, const Update& update, const Context& context) const override {
    const Elements<const double> source{x, isComplex_};
    const Elements<double> target{y, isComplex_};
    context.parallelRanges(rows(), orbitsPerTask, [&](std::size_t begin, std::size_t end) {
      RowBuilder::Scratch scratch;
      std::vector<Component> orbit;
      rows_->to().forEach(begin, end, [&](std::size_t i, Representative representative) {
        rows_->to().components(representative, orbit);
        Complex sum = 0;
        for (const auto& [state, amplitude] : orbit) {
          for (const Location& element : rows_->row({state, 1}, scratch))
            sum += std::conj(amplitude) * element.amplitude * source.get(element.index);
        }
        target.set(i, update.scale * sum + (update.keep != 0 ? update.keep * target.get(i) : 0));
      });
    });
    return 0;
  }

 private:
  std::shared_ptr<const RowBuilder> rows_;
  bool isComplex_;
};

bool isSameQuantity(const Charge& a, const Charge& b) {
  return a.weights == b.weights && a.modulus == b.modulus;
}

const std::vector<Charge>& chargesOf(const Basis& basis) { return basis.sector().constraints().charges; }

// The terms that take the charges of one basis to those of the other.
Terms reaching(Terms terms, const Basis& from, const Basis& to) {
  for (const Charge& wanted : chargesOf(to)) {
    for (const Charge& known : chargesOf(from)) {
      if (!isSameQuantity(known, wanted)) continue;
      std::erase_if(terms, [&](const Term& term) {
        return wanted.reduced(known.value + wanted.changeBy(shiftsOf(term)) - wanted.value) != 0;
      });
    }
  }
  return terms;
}

bool hasSymmetriesOf(const Basis& from, const Basis& to) {
  if (!to.symmetries()) return true;
  return from.symmetries() && std::ranges::all_of(to.symmetries()->generators(), [&](const Symmetry& g) {
           return from.symmetries()->eigenvalueOf(g.map).has_value();
         });
}

Terms symmetrized(Terms terms, const Basis& from, const Basis& to, const Context& context) {
  const auto ratioAt = [&](const Symmetry& g) {
    return g.character / from.symmetries()->eigenvalueOf(g.map).value();
  };
  const auto isKept = [&](const Symmetry& g) { return isCovariant(terms, to.space(), g, ratioAt(g)); };
  if (std::ranges::all_of(to.symmetries()->generators(), isKept)) return terms;
  const auto& elements = to.symmetries()->elements();
  GrowthGuard guard(context, "The symmetrized operator");
  Terms images;
  for (const Symmetry& g : elements) {
    const Complex factor = std::conj(ratioAt(g)) / double(elements.size());
    for (Term& term : mapped(g.map, to.space(), terms)) {
      term.coefficient *= factor;
      guard.add(2 * (sizeof(Term) + sizeof(Factor) * term.factors.size()));
      images.push_back(std::move(term));
    }
  }
  return images;
}

}  // namespace

Terms collected(const Terms& terms) {
  struct Tally {
    Term term;
    double summed = 0;
  };
  std::map<std::vector<std::uint64_t>, Tally> tallies;
  for (const Term& term : terms) {
    const auto [entry, isNew] = tallies.try_emplace(term.digests(), Tally{term});
    if (!isNew) entry->second.term.coefficient += term.coefficient;
    entry->second.summed += roughMagnitude(term.coefficient);
  }
  Terms sum;
  for (auto& [digests, tally] : tallies) {
    if (roughMagnitude(tally.term.coefficient) > relativeNoise * tally.summed)
      sum.push_back(std::move(tally.term));
  }
  return sum;
}

bool isCovariant(const Terms& terms, const Space& space, const Symmetry& symmetry, Complex ratio) {
  return !findDifference(terms, mapped(symmetry.map, space, terms), std::conj(ratio));
}

Projection::Projection(const Terms& terms, const Basis& from, const Basis& to, const Context& context)
    : from_(from), to_(to), sharesSymmetries_(hasSymmetriesOf(from, to)), terms_(reaching(terms, from, to)) {
  if (to.symmetries() && sharesSymmetries_) terms_ = symmetrized(std::move(terms_), from, to, context);
  terms_ = collected(terms_);
  isComplex_ = !areReal(terms_) || from.isComplex() || to.isComplex();
}

std::shared_ptr<const LinearMap> Projection::map(bool complexVectors, double share,
                                                 const Context& context) const {
  const Terms transpose = transposed(terms_, to_.space());
  const KernelProblem problem{transpose, from_, to_, isComplex_, {}};
  if (!sharesSymmetries_) return std::make_shared<OrbitSum>(problem.rowBuilder(context), complexVectors);
  const auto source = from_.table(context), target = to_.table(context);
  // Averaging over the group has given a local operator many terms.
  const bool hasRows = dynamic_cast<const OrbitLayout*>(target.get()) != nullptr;
  if (hasRows && &from_ == &to_ && terms_.size() > fewTerms)
    return kernelInBasisOrder(problem, complexVectors, context);
  if (!to_.space().isWide() && from_.spansSector() && to_.spansSector() && source->size() > 0 &&
      target->size() >= smallestFactored &&
      std::ranges::equal(chargesOf(from_), chargesOf(to_), isSameQuantity)) {
    if (terms_.size() > fewTerms) return kernelInBasisOrder(problem, complexVectors, context);
    const auto left = to_.sector().layout(context), right = from_.sector().layout(context);
    if (left == target && right == source && left->cut() == right->cut())
      return factoredKernel(transpose, to_.space(), *right, *left, complexVectors, simd::fastest(), context);
  }
  return lookupKernel(problem.rowBuilder(context), isComplex_, complexVectors, {share, true});
}

std::shared_ptr<const LinearMap> Projection::map(bool complexVectors, const Communicator& comm,
                                                 const Context& context) const {
  const Terms transpose = transposed(terms_, to_.space());
  const KernelProblem problem{transpose, from_, to_, isComplex_, {}};
  if (sharesSymmetries_) return distributedInBasisOrder(problem, complexVectors, comm, context);
  const auto sumOverOrbits = [&](auto rows) { return std::make_shared<OrbitSum>(rows, complexVectors); };
  return gatheringKernel(problem, complexVectors, sumOverOrbits, comm, context);
}

}  // namespace fockspace
