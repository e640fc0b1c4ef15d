// The states of a sector that have the smallest key of their orbit, less those whose symmetrized vector
// vanishes.
#pragma once

#include "basis/layout.hpp"
#include "basis/orbit_tables.hpp"

namespace fockspace {

struct Orbit {
  State state;
  OrbitTables::Key key;
  std::uint32_t orbitSize;
};

// In the order of the layout, in pieces.
std::vector<std::vector<Orbit>> findOrbits(const Space& space, const Layout& layout,
                                           const SymmetryGroup& group, const OrbitTables& orbits,
                                           const Context& context);

}  // namespace fockspace
