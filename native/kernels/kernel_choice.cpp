#include "kernels/kernel_choice.hpp"

#include "kernels/factored_kernel.hpp"
#include "kernels/lookup_kernel.hpp"
#include "kernels/reordered_kernel.hpp"

namespace fockspace {
namespace {

using Kind = KernelPreference::Kind;

// Smaller blocks do not fill a tile.
constexpr std::size_t smallestMeanBlock = 32;

bool shouldTryFactored(const KernelProblem& problem, const Context& context) {
  if (!problem.from.spansSector() || !problem.to.spansSector()) return false;
  if (problem.preference.kind != Kind::cheapest) return problem.preference.kind == Kind::factored;
  const auto layout = problem.to.sector().layout(context);
  return layout->size() >= std::max(smallestFactored, smallestMeanBlock * layout->blocks().size()) &&
         problem.from.table(context)->size() > 0;
}

bool storingIsBetter(const Kernel& factored, const RowBuilder& rows, const KernelProblem& problem,
                     const Context& context) {
  return problem.preference.kind == Kind::cheapest &&
         lookupCycles(rows) * factored.doublesPerElement() < factored.cycles() &&
         storedBytes(rows) < context.spareMemory() / 2;
}

TunedCut tunedCutFor(const KernelProblem& problem, const Context& context) {
  const Sector& sector = problem.to.sector();
  return tunedCut(sector.space(), sector.constraints(), toMoves(problem.transposedTerms, sector.space()),
                  sector.layout(context)->cut(), context);
}

// Reordering is fastest when the columns hold what varies fastest in the caller's order.
Cut orientedLike(const StateTable& table, Cut cut, const Space& space) {
  if (table.size() < 2) return cut;
  const State fastest = table.leader(0).state ^ table.leader(1).state;
  if (!(fastest & space.bitsOf(cut.columnModes))) std::swap(cut.rowModes, cut.columnModes);
  return cut;
}

std::shared_ptr<const Kernel> factoredInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                   const Context& context) {
  const auto from = problem.from.table(context), to = problem.to.table(context);
  const auto standard = problem.to.sector().layout(context);
  const bool canReorder = std::max(from->size(), to->size()) < mostReorderedStates;
  TunedCut tuned = tunedCutFor(problem, context);
  const Cut cut = tuned.beatsStandard && canReorder ? std::move(tuned.cut)
                  : to == standard                  ? standard->cut()
                                                    : orientedLike(*to, standard->cut(), problem.to.space());
  const auto innerTo = layoutWith(cut, problem.to.sector(), context);
  const auto innerFrom = from == to ? innerTo : layoutWith(cut, problem.from.sector(), context);
  const bool needsReordering = innerFrom != from || innerTo != to;
  if (needsReordering && !canReorder) return nullptr;
  auto kernel = factoredKernel(problem.transposedTerms, problem.to.space(), *innerFrom, *innerTo,
                               complexVectors, *problem.preference.routines, context);
  return needsReordering ? reorderedKernel(kernel, {*from, *innerFrom}, {*to, *innerTo}, context) : kernel;
}

}  // namespace

std::shared_ptr<const RowBuilder> KernelProblem::rowBuilder(const Context& context) const {
  return std::make_shared<RowBuilder>(transposedTerms, to.space(), from.table(context), to.table(context),
                                      context);
}

std::shared_ptr<const Layout> layoutWith(const Cut& cut, const Sector& sector, const Context& context) {
  const auto standard = sector.layout(context);
  if (standard->cut() == cut) return standard;
  return std::make_shared<Layout>(sector.space(), sector.constraints(), cut, context);
}

std::shared_ptr<const Layout> tunedLayout(const KernelProblem& problem, const Context& context) {
  return layoutWith(tunedCutFor(problem, context).cut, problem.to.sector(), context);
}

std::shared_ptr<const Kernel> kernelInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                 const Context& context) {
  const auto rows = problem.rowBuilder(context);
  if (shouldTryFactored(problem, context)) {
    const auto factored = factoredInBasisOrder(problem, complexVectors, context);
    if (factored && !storingIsBetter(*factored, *rows, problem, context)) return factored;
  }
  return lookupKernel(rows, problem.isComplex, complexVectors, {0.5, true});
}

SolverKernel kernelInAnyOrder(const KernelProblem& problem, bool complexVectors, const Context& context) {
  const auto rows = problem.rowBuilder(context);
  if (shouldTryFactored(problem, context)) {
    const auto layout = tunedLayout(problem, context);
    const auto factored = factoredKernel(problem.transposedTerms, problem.to.space(), *layout, *layout,
                                         complexVectors, *problem.preference.routines, context);
    if (!storingIsBetter(*factored, *rows, problem, context)) return {factored, layout};
  }
  return {lookupKernel(rows, problem.isComplex, complexVectors, {0.8, false}), problem.to.table(context)};
}

}  // namespace fockspace
