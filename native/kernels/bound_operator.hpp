// An expression bound to a source and a target basis. The first job that needs them checks it and builds its
// kernels, so making one costs nothing.
#pragma once

#include <mutex>
#include <optional>

#include "basis/basis.hpp"
#include "basis/monomials.hpp"
#include "kernels/kernel_choice.hpp"

namespace fockspace {

class BoundOperator final : public LinearMapSource {
 public:
  // The bases must be on the same space.
  BoundOperator(Monomials monomials, std::shared_ptr<const Basis> from, std::shared_ptr<const Basis> to,
                KernelPreference preference = {});

  const Basis& from() const { return *from_; }
  const Basis& to() const { return *to_; }
  // Whether the matrix has complex elements.
  bool isComplex() const { return isComplex_; }
  std::size_t bytes() const override;

  const Terms& terms(const Context& context) const;
  // A term that keeps the operator from being Hermitian.
  std::optional<std::uint32_t> findNonHermitianTerm(const Context& context) const;
  // Throws NOT_CONSERVED unless the operator takes `from` into `to`.
  KernelProblem checked(const Context& context) const;

  std::shared_ptr<const LinearMap> linearMap(bool complexVectors, const Context& context) const override;

  // The kernel in the order that suits it. It is kept for the next solve.
  SolverKernel solverKernel(const Context& context) const;
  // Frees that kernel unless `bytes` fit beside it: it may have taken memory that was spare at the time.
  void makeRoomFor(double bytes, const Context& context) const;

 private:
  SolverKernel keptKernel() const;
  void keep(SolverKernel kernel) const;

  Monomials monomials_;
  std::shared_ptr<const Basis> from_, to_;
  KernelPreference preference_;
  bool isComplex_;
  Lazy<Terms> terms_, checkedTranspose_;
  Lazy<Kernel> kernels_[2];
  mutable std::mutex keptMutex_;
  mutable SolverKernel kept_;
};

}  // namespace fockspace
