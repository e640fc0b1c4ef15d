// A group of mode maps, and an eigenvalue χ for each. The maps multiply up to a phase, which χ follows.
// Maps that differ only by a constant on the sector are one element, such as the identity and the L-th power
// of a translation around a ring with a flux.
#pragma once

#include <map>

#include "basis/charge_lattice.hpp"
#include "basis/mode_map.hpp"
#include "runtime/context.hpp"

namespace fockspace {

struct Symmetry {
  ModeMap map;
  Complex character;
};

// U^order = constant on the states with these charges.
struct Cycle {
  std::size_t order;
  Complex constant;
};
Cycle cycleOf(const ModeMap& map, const Space& space, const std::vector<Charge>& charges);

// Whether the map takes the states that meet the constraints onto themselves.
bool keepsSector(const ModeMap& map, const Space& space, const Constraints& constraints,
                 const Context& context);

class SymmetryGroup {
 public:
  static constexpr std::size_t maxOrder = 50000;

  // Throws INVALID_SYMMETRY unless the generators' eigenvalues extend to all elements.
  SymmetryGroup(std::vector<Symmetry> generators, const Space& space, const std::vector<Charge>& charges);

  const std::vector<Symmetry>& generators() const { return generators_; }
  // The identity comes first.
  const std::vector<Symmetry>& elements() const { return elements_; }
  // Nothing unless the map is in the group.
  std::optional<Complex> eigenvalueOf(const ModeMap& map) const;
  bool isReal() const;

 private:
  void add(Symmetry element);

  std::vector<Symmetry> generators_, elements_;
  std::vector<Charge> charges_;
  std::optional<ChargeLattice> lattice_;  // if any element has phases
  // The elements that move the occupations alike, and so differ in their phases.
  std::map<std::vector<int>, std::vector<std::size_t>> positions_;
};

}  // namespace fockspace
