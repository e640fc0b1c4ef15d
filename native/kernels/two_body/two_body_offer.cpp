#include "kernels/two_body/two_body_offer.hpp"

#include "kernels/factored_offer.hpp"
#include "kernels/reordered_kernel.hpp"
#include "kernels/two_body/pair_kernel.hpp"
#include "kernels/two_body/species_kernel.hpp"
#include "kernels/two_body/species_terms.hpp"
#include "runtime/random.hpp"

namespace fockspace {
namespace {

using Kind = KernelPreference::Kind;

// With fewer terms that move two particles, or in a smaller basis, the other kernels are as fast.
constexpr std::size_t fewestPairMoves = 64, smallestBasis = 400;

// With so many terms the forecasts of the other kernels take as long as a solve. They are skipped if this one
// takes fewer cycles for an element of the matrix than a stored matrix could.
constexpr std::size_t manyTerms = 1000, sampledStates = 8;
constexpr double cyclesPerStoredElement = 3;

bool isDense(const Terms& terms) {
  const auto movesPair = [](const Term& term) {
    return std::ranges::count_if(term.factors, [](const Factor& factor) { return factor->shift != 0; }) == 4;
  };
  return std::size_t(std::ranges::count_if(terms, movesPair)) >= fewestPairMoves;
}

bool applies(const KernelProblem& problem, const Context& context) {
  if (!problem.from.spansSector() || !problem.to.spansSector()) return false;
  const Sector& sector = problem.to.sector();
  if (&problem.from.sector() != &sector || !hasFermionsOnly(sector.space()) ||
      sector.constraints().projects())
    return false;
  const Kind kind = problem.preference.kind;
  if (kind == Kind::cheapest)
    return isDense(problem.transposedTerms) && sector.layout(context)->size() >= smallestBasis;
  return (kind == Kind::species || kind == Kind::pairs) && sector.layout(context)->size() > 0;
}

bool isUnrivalled(const TwoBodyProblem& problem, double cycles) {
  const auto& terms = problem.operation->terms;
  if (terms.size() < manyTerms) return false;
  const Layout& layout = *problem.layout;
  double elements = 0;
  for (std::size_t k = 0; k < sampledStates; ++k) {
    const State state = layout.representative(scramble(k + 1) % layout.size()).state;
    elements += std::ranges::count_if(terms, [&](const TwoBodyTerm& term) {
      return !(term.created & term.annihilated) &&
             (state & (term.created | term.annihilated)) == term.created;
    });
  }
  return cycles <= cyclesPerStoredElement * problem.parts() * layout.size() * elements / sampledStates;
}

std::optional<KernelCandidate> fasterCandidate(const TwoBodyProblem& standard, const Sector& sector,
                                               Kind kind, const Context& context) {
  std::optional<KernelCandidate> species;
  const auto cut =
      cutBetweenSpecies(*standard.operation, standard.space, standard.charges, standard.layout->cut());
  if (cut && kind != Kind::pairs) {
    TwoBodyProblem problem = standard;
    problem.layout = layoutWith(*cut, sector, context);
    species = speciesCandidate(problem, context);
    if (species && problem.layout != standard.layout) species->cost.bytes += problem.layout->bytes();
  }
  if (kind == Kind::species || (species && species->cost.cycles <= fewestPairCycles(*standard.layout)))
    return species;
  std::optional<KernelCandidate> pairs = pairCandidate(standard, context);
  return !pairs || (species && species->cost.cycles <= pairs->cost.cycles) ? species : pairs;
}

// For vectors in the orders of the two bases.
std::optional<KernelCandidate> inBasisOrder(const KernelCandidate& inner, const KernelProblem& problem,
                                            bool complexVectors, const Context& context) {
  const auto from = problem.from.table(context), to = problem.to.table(context);
  if (to->size() >= mostReorderedStates) return std::nullopt;
  const KernelCost reordering = reorderingCost(2 * to->size(), complexVectors);
  return KernelCandidate{
      {inner.cost.cycles + reordering.cycles, inner.cost.bytes + reordering.bytes},
      [=, &context]() -> SolverKernel {
        const SolverKernel built = inner.build();
        if (built.order == from && built.order == to) return built;
        return {reorderedKernel(built.kernel, {*from, *built.order}, {*to, *built.order}, context), to};
      }};
}

}  // namespace

std::optional<KernelCandidate> offerTwoBody(const KernelProblem& problem, KernelUse use,
                                            const Context& context) {
  if (!applies(problem, context)) return std::nullopt;
  const Sector& sector = problem.to.sector();
  auto operation = TwoBodyTerms::fromTransposed(problem.transposedTerms, sector.space());
  if (!operation || operation->constant.imag() != 0) return std::nullopt;
  const TwoBodyProblem standard{std::make_shared<TwoBodyTerms>(std::move(*operation)),
                                sector.space(),
                                sector.constraints().charges,
                                sector.layout(context),
                                use.complexVectors,
                                problem.preference.routines};
  std::optional<KernelCandidate> candidate =
      fasterCandidate(standard, sector, problem.preference.kind, context);
  if (candidate && !use.isForSolver)
    candidate = inBasisOrder(*candidate, problem, use.complexVectors, context);
  if (candidate) candidate->isUnrivalled = isUnrivalled(standard, candidate->cost.cycles);
  return candidate;
}

}  // namespace fockspace
