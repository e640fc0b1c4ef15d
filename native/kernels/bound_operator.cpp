#include "kernels/bound_operator.hpp"

#include <algorithm>

#include "basis/symmetry_group.hpp"
#include "basis/term_comparison.hpp"
#include "kernels/conservation.hpp"

namespace fockspace {
namespace {

bool anyComplex(const std::vector<Complex>& values) {
  return std::ranges::any_of(values, [](Complex value) { return value.imag() != 0; });
}

}  // namespace

BoundOperator::BoundOperator(Monomials monomials, std::shared_ptr<const Basis> from,
                             std::shared_ptr<const Basis> to, KernelPreference preference)
    : monomials_(std::move(monomials)),
      from_(std::move(from)),
      to_(std::move(to)),
      preference_(preference),
      isComplex_(anyComplex(monomials_.coefficients) || from_->isComplex() || to_->isComplex() ||
                 std::ranges::any_of(monomials_.generators, anyComplex, &ModeGenerator::matrix)) {}

std::size_t BoundOperator::bytes() const {
  std::size_t total = 64 * monomials_.factors.size();
  for (const auto& kernel : kernels_) total += kernel.peek() ? kernel.peek()->bytes() : 0;
  if (const auto kept = keptKernel().kernel) total += kept->bytes();
  return total;
}

const Terms& BoundOperator::terms(const Context& context) const {
  return *terms_.get(context,
                     [&] { return std::make_shared<Terms>(toTerms(monomials_, from_->space(), context)); });
}

std::optional<std::uint32_t> BoundOperator::findNonHermitianTerm(const Context& context) const {
  return findDifference(terms(context), adjoint(terms(context), from_->space()));
}

KernelProblem BoundOperator::checked(const Context& context) const {
  const auto transpose = checkedTranspose_.get(context, [&] {
    requireConservation(monomials_, terms(context), *from_, *to_, context);
    return std::make_shared<Terms>(transposed(terms(context), from_->space()));
  });
  return {*transpose, *from_, *to_, isComplex_, preference_};
}

std::shared_ptr<const LinearMap> BoundOperator::linearMap(bool complexVectors, const Context& context) const {
  if (isComplex_ && !complexVectors)
    throw Error("INVALID_ARGUMENT", "A complex operator needs complex vectors.");
  return kernels_[complexVectors].get(
      context, [&] { return kernelInBasisOrder(checked(context), complexVectors, context); });
}

SolverKernel BoundOperator::solverKernel(const Context& context) const {
  SolverKernel solver = keptKernel();
  if (solver.kernel) return solver;
  solver = kernelInAnyOrder(checked(context), isComplex_, context);
  keep(solver);
  return solver;
}

void BoundOperator::makeRoomFor(double bytes, const Context& context) const {
  const auto kept = keptKernel().kernel;
  // Half of the memory is to spare, since the tables of the basis and a growing Krylov basis come on top.
  if (kept && !context.memory().fits(2 * (bytes + kept->bytes()))) keep({});
}

SolverKernel BoundOperator::keptKernel() const {
  const std::lock_guard lock(keptMutex_);
  return kept_;
}

void BoundOperator::keep(SolverKernel kernel) const {
  const std::lock_guard lock(keptMutex_);
  kept_ = std::move(kernel);
}

}  // namespace fockspace
