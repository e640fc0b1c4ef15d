// The local Green's functions of a lattice, G_s(z) = Σ_k w_k [(ζ(z) − H_k)⁻¹]_ss, where ζ = z + μ − Σ has one
// block for each site s of the cell. Equivalent sites share their ζ, and their G is averaged.
#pragma once

#include <vector>

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::impurity {

struct LatticeProblem {
  std::size_t dim;                            // of a site's block
  std::size_t points;                         // frequencies
  std::vector<unsigned> kinds;                // for each site of the cell, which inequivalent site it is
  std::vector<greens::Complex> zeta;          // [kind][point][row][column]
  std::vector<greens::Complex> hamiltonians;  // [k][row][column], over the whole cell
  std::vector<double> weights;                // [k]

  std::size_t cellDim() const { return dim * kinds.size(); }
  std::size_t offset(std::size_t site, std::size_t point) const {
    return (kinds[site] * points + point) * dim * dim;
  }
};

// Adds G to `out`, which has the shape of ζ.
void sumOverLattice(const LatticeProblem& problem, greens::Complex* out, const Context& context);

// The same for the Bethe lattice, G = (ζ − T G T)⁻¹, where T is the only matrix in `hamiltonians`.
void sumOverBetheLattice(const LatticeProblem& problem, greens::Complex* out, const Context& context);

}  // namespace fockspace::impurity
