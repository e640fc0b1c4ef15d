#include "kernels/kernel_choice.hpp"

#include <cmath>

#include "basis/symmetry_group.hpp"
#include "kernels/factored_offer.hpp"
#include "kernels/lookup_kernel.hpp"
#include "kernels/symmetric_kernel.hpp"
#include "kernels/two_body/two_body_offer.hpp"

namespace fockspace {
namespace {

// The kernels that exploit some structure. The lookup kernel needs none, and competes with them all.
constexpr KernelOffer specialists[] = {offerTwoBody, offerFactored, offerSymmetric};

// Finding each row anew needs no tables, but a refusal with the size serves a user better than a solve that
// is slower by more than this. A symmetric basis is the way out of a lack of memory, so it is never refused.
constexpr double worstSlowdown = 4;

// Beyond this dimension even the tables of a sector take long to build.
constexpr double largestSampledDimension = 0x1p36;

// Empty if only the lookup kernel applies.
std::vector<KernelCandidate> candidatesFor(const KernelProblem& problem, KernelUse use,
                                           const Context& context) {
  std::vector<KernelCandidate> candidates;
  if (problem.to.space().isWide()) return candidates;
  for (const KernelOffer offer : specialists) {
    std::optional<KernelCandidate> candidate = offer(problem, use, context);
    if (!candidate) continue;
    candidates.push_back(std::move(*candidate));
    if (candidates.back().isUnrivalled && context.memory().fits(candidates.back().cost.bytes))
      return candidates;
  }
  if (candidates.empty() || problem.preference.kind != KernelPreference::Kind::cheapest) return candidates;
  const double fewestCycles =
      std::ranges::min(candidates, {}, [](auto& c) { return c.cost.cycles; }).cost.cycles;
  const auto [stored, unstored] = lookupCandidates(problem, use, context);
  for (const KernelCandidate& lookup : {stored, unstored}) {
    if (problem.to.symmetries() || lookup.cost.cycles <= worstSlowdown * fewestCycles)
      candidates.push_back(lookup);
  }
  return candidates;
}

double leastBytes(const std::vector<KernelCandidate>& candidates) {
  return std::ranges::min(candidates, {}, [](auto& candidate) { return candidate.cost.bytes; }).cost.bytes;
}

SolverKernel chooseKernel(const KernelProblem& problem, KernelUse use, const Context& context) {
  std::vector<KernelCandidate> candidates = candidatesFor(problem, use, context);
  if (candidates.empty()) return buildLookup(problem, use, context);
  std::ranges::stable_sort(candidates, {}, [](auto& candidate) { return candidate.cost.cycles; });
  const auto fits = [&](const KernelCandidate& candidate) {
    return context.memory().fits(candidate.cost.bytes);
  };
  auto chosen = std::ranges::find_if(candidates, fits);
  if (chosen == candidates.end())
    chosen = std::ranges::min_element(candidates, {}, [](auto& candidate) { return candidate.cost.bytes; });
  const Reservation whileBuilding =
      context.reserve(chosen->cost.bytes, "With the tables of the operator, the work");
  return chosen->build();
}

}  // namespace

std::shared_ptr<const Kernel> kernelInBasisOrder(const KernelProblem& problem, bool complexVectors,
                                                 const Context& context) {
  return chooseKernel(problem, {complexVectors, false}, context).kernel;
}

SolverKernel kernelInAnyOrder(const KernelProblem& problem, bool complexVectors, const Context& context) {
  return chooseKernel(problem, {complexVectors, true}, context);
}

double leastKernelBytes(const KernelProblem& problem, bool complexVectors, const Context& context) {
  if (problem.to.space().isWide()) return 0;
  const double terms = problem.transposedTerms.size(), dim = problem.to.estimatedSize(context);
  if (const SymmetryGroup* group = problem.to.symmetries()) return 8 * terms * group->elements().size();
  // Each half state has at most one entry for each term. That is little beside the vectors.
  if (dim > largestSampledDimension) return 16 * terms * std::sqrt(dim);
  const auto candidates = candidatesFor(problem, {complexVectors, true}, context);
  return candidates.empty() ? 0 : leastBytes(candidates);
}

}  // namespace fockspace
