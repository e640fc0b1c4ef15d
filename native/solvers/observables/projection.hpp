// The part of any operator that leads from one basis into another: P O, with P the projector onto the target.
// Terms that reach other charges are dropped, and the rest is averaged over the target's group,
//   O -> Σ_g conj(χ_to(g) / χ_from(g)) U_g O U_g† / |G|,
// after which the usual kernels apply.
#pragma once

#include "basis/symmetry_group.hpp"
#include "kernels/kernel_choice.hpp"

namespace fockspace {

class Communicator;

// Equal products of factors added up, in an order that depends on the factors alone. Those that cancel go.
Terms collected(const Terms& terms);

// Whether U O U† = ratio O.
bool isCovariant(const Terms& terms, const Space& space, const Symmetry& symmetry, Complex ratio);

class Projection {
 public:
  // The bases must be on the same space, and outlive the projection and its maps.
  Projection(const Terms& terms, const Basis& from, const Basis& to, const Context& context);

  const Terms& terms() const { return terms_; }
  bool isZero() const { return terms_.empty(); }
  bool isComplex() const { return isComplex_; }

  // A map that is used again may store its matrix in this share of the spare memory.
  std::shared_ptr<const LinearMap> map(bool complexVectors, double share, const Context& context) const;
  // Between shares. Collective.
  std::shared_ptr<const LinearMap> map(bool complexVectors, const Communicator& comm,
                                       const Context& context) const;

 private:
  const Basis &from_, &to_;
  bool sharesSymmetries_;  // the source has every symmetry of the target
  Terms terms_;
  bool isComplex_;
};

}  // namespace fockspace
