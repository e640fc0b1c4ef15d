// An orthonormal set of vectors in a space. Its tables are built by the first job that needs them, so making
// one costs nothing.
#pragma once

#include "basis/layout.hpp"
#include "runtime/lazy.hpp"

namespace fockspace {

class Sector;
class StateCode;
class SymmetryGroup;

class Basis : public Resource {
 public:
  // The sector in whose span the vectors lie.
  virtual const Sector& sector() const = 0;
  virtual std::shared_ptr<const StateTable> table(const Context& context) const = 0;

  // Without building large tables. Exact, unless the basis has symmetries.
  virtual double estimatedSize(const Context& context) const;
  // Of the tables that grow with the dimension.
  virtual double tableBytes(const Context&) const { return 0; }

  // Whether the vectors are all the states of the sector, in some order.
  virtual bool spansSector() const { return false; }
  virtual const SymmetryGroup* symmetries() const { return nullptr; }

  const Space& space() const;
  // Whether a symmetry gives the vectors complex amplitudes.
  bool isComplex() const;
};

// The product states that meet some constraints, in the order of the standard cut. On a wide space, in
// the order of their numbers.
class Sector final : public Basis {
 public:
  Sector(Space space, Constraints constraints)
      : space_(std::move(space)), constraints_(std::move(constraints)) {}

  const Sector& sector() const override { return *this; }
  std::shared_ptr<const StateTable> table(const Context& context) const override;
  double estimatedSize(const Context& context) const override;
  bool spansSector() const override { return true; }
  std::size_t bytes() const override;

  const Constraints& constraints() const { return constraints_; }
  // Only on a space that is not wide.
  std::shared_ptr<const Layout> layout(const Context& context) const;
  // What the States of its bases stand for.
  std::shared_ptr<const StateCode> code(const Context& context) const;

 private:
  friend class Basis;

  Space space_;
  Constraints constraints_;
  Lazy<Layout> layout_;
  Lazy<StateCode> code_;
  Lazy<StateTable> wideTable_;
};

inline const Space& Basis::space() const { return sector().space_; }

}  // namespace fockspace
