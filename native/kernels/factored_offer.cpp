#include "kernels/factored_offer.hpp"

#include "kernels/factored_cost.hpp"
#include "kernels/factored_kernel.hpp"
#include "kernels/reordered_kernel.hpp"

namespace fockspace {
namespace {

using Kind = KernelPreference::Kind;

// Smaller blocks do not fill a tile.
constexpr std::size_t smallestMeanBlock = 32;

// A solver applies its kernel about a hundred times, which repays the planning sooner. Whole solves of spin
// and Hubbard rings take equally long with both kernels at 400 to 500 states.
constexpr std::size_t smallestForSolver = 700;

bool applies(const KernelProblem& problem, KernelUse use, const Context& context) {
  if (!problem.from.spansSector() || !problem.to.spansSector()) return false;
  if (problem.preference.kind != Kind::cheapest) return problem.preference.kind == Kind::factored;
  const auto layout = problem.to.sector().layout(context);
  const std::size_t smallest = use.isForSolver ? smallestForSolver : smallestFactored;
  return layout->size() >= std::max(smallest, smallestMeanBlock * layout->blocks().size()) &&
         problem.from.table(context)->size() > 0;
}

TunedCut tunedCutFor(const KernelProblem& problem, const Context& context) {
  const Sector& sector = problem.to.sector();
  return tunedCut(sector.space(), sector.constraints(), toMoves(problem.transposedTerms, sector.space()),
                  sector.layout(context)->cut(), context);
}

// Reordering is fastest when the columns hold what varies fastest in the caller's order.
Cut orientedLike(const StateTable& table, Cut cut, const Space& space) {
  if (table.size() < 2) return cut;
  const State fastest = table.representative(0).state ^ table.representative(1).state;
  if (!(fastest & space.bitsOf(cut.columnModes))) std::swap(cut.rowModes, cut.columnModes);
  return cut;
}

// The kernel from one layout to another, for vectors in their orders.
KernelCandidate candidateBetween(std::shared_ptr<const Layout> from, std::shared_ptr<const Layout> to,
                                 const KernelProblem& problem, bool complexVectors, const Context& context) {
  const auto factors =
      std::make_shared<Factorization>(problem.transposedTerms, problem.to.space(), to->cut(), from == to);
  const simd::Routines& routines = *problem.preference.routines;
  KernelCost cost =
      forecastFactored(*factors, *from, *to, {routines.lanes, complexVectors ? 2u : 1u}, context);
  cost.bytes += to->bytes() + (from == to ? 0 : from->bytes());
  return {cost, [=, &routines, &context]() -> SolverKernel {
            return {std::make_shared<FactoredKernel>(*factors, HeldRows::all(*from), HeldRows::all(*to),
                                                     complexVectors, routines, context),
                    to};
          }};
}

std::optional<KernelCandidate> candidateInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                     const Context& context) {
  const auto from = problem.from.table(context), to = problem.to.table(context);
  const auto standard = problem.to.sector().layout(context);
  const bool canReorder = std::max(from->size(), to->size()) < mostReorderedStates;
  Cut cut = standard->cut();
  if (TunedCut tuned = tunedCutFor(problem, context); tuned.beatsStandard && canReorder) {
    cut = std::move(tuned.cut);
  } else if (to != standard) {
    cut = orientedLike(*to, std::move(cut), problem.to.space());
  }
  const auto innerTo = layoutWith(cut, problem.to.sector(), context);
  const auto innerFrom = from == to ? innerTo : layoutWith(cut, problem.from.sector(), context);
  const bool needsReordering = innerFrom != from || innerTo != to;
  if (needsReordering && !canReorder) return std::nullopt;
  KernelCandidate inner = candidateBetween(innerFrom, innerTo, problem, complexVectors, context);
  if (!needsReordering) return inner;
  const KernelCost reordering = reorderingCost(from->size() + to->size(), complexVectors);
  return KernelCandidate{
      {inner.cost.cycles + reordering.cycles, inner.cost.bytes + reordering.bytes},
      [=, &context]() -> SolverKernel {
        return {reorderedKernel(inner.build().kernel, {*from, *innerFrom}, {*to, *innerTo}, context), to};
      }};
}

}  // namespace

std::optional<KernelCandidate> offerFactored(const KernelProblem& problem, KernelUse use,
                                             const Context& context) {
  if (!applies(problem, use, context)) return std::nullopt;
  if (!use.isForSolver) return candidateInBasisOrder(problem, use.complexVectors, context);
  const auto layout = tunedLayout(problem, context);
  return candidateBetween(layout, layout, problem, use.complexVectors, context);
}

std::shared_ptr<const Layout> layoutWith(const Cut& cut, const Sector& sector, const Context& context) {
  const auto standard = sector.layout(context);
  if (standard->cut() == cut) return standard;
  return std::make_shared<Layout>(sector.space(), sector.constraints(), cut, context);
}

std::shared_ptr<const Layout> tunedLayout(const KernelProblem& problem, const Context& context) {
  return layoutWith(tunedCutFor(problem, context).cut, problem.to.sector(), context);
}

}  // namespace fockspace
