// The representative of an orbit is its state of smallest key. An orbit gives a basis vector unless the
// symmetrized state vanishes, as it does if some g fixes the state with U_g |r> ≠ χ(g) |r>.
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
                                           const OrbitTables& orbits, const Context& context);

}  // namespace fockspace
