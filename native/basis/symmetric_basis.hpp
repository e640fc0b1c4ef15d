// The vectors of a sector with U_g |ψ> = χ(g) |ψ>: one for each orbit on which they do not vanish,
//   |r~> = Σ_s conj(χ(g)) U_g |r> / sqrt(orbit size),  with one g for each state s of the orbit of r.
#pragma once

#include "basis/basis.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace {

std::shared_ptr<const Basis> symmetricBasis(std::shared_ptr<const Sector> sector,
                                            std::vector<Symmetry> generators, const Context& context);

}  // namespace fockspace
