// An expression bound to a source and a target basis. The first job that needs them checks it and builds its
// kernels, so making one costs nothing.
#pragma once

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

 private:
  Monomials monomials_;
  std::shared_ptr<const Basis> from_, to_;
  KernelPreference preference_;
  bool isComplex_;
  Lazy<Terms> terms_, checkedTranspose_;
  Lazy<Kernel> kernels_[2];
};

}  // namespace fockspace
