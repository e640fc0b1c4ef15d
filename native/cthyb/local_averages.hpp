// The static averages, as one list: the components of ⟨c†_b c_a⟩, of ⟨{q_a, c†_b}⟩ and of ⟨{q_a, q†_b}⟩,
// where q = [c, H], and then the caller's observables. The two anticommutators give the moments of Σ.
//
// The population of a level, a set of nearly degenerate eigenstates of one block, can be averaged over all
// times of a closed string. No other element of the density matrix can: it may have weight where the closed
// string vanishes by symmetry. So the rest is taken at the seam, open strings included.
#pragma once

#include "cthyb/atom.hpp"
#include "cthyb/components.hpp"

namespace fockspace::cthyb {

template <typename Scalar>
class LocalAverages {
 public:
  LocalAverages(const Problem& problem, const Components& components, const Atom<Scalar>& atom,
                const Context& context);

  static int sizeFor(const Problem& problem, const Components& components) {
    return 3 * components.count + int(problem.observables.size());
  }

  // Adds the Hermitian part of ⟨state|O|ket⟩ for each operator, and for the projector on each orbit of Fock
  // states.
  void addElements(int stateBlock, int state, int ketBlock, const Scalar* ket, double* averages,
                   double* orbits, Array<Scalar>& scratch) const;

  // The same for a weight on each eigenstate, spread evenly over its level.
  void addLevels(const double* weights, double* averages, double* orbits) const;

 private:
  struct Level {
    int block, first, count;  // within the block
  };

  // op x and [op, H] x for each operator.
  void applyAll(int block, const Scalar* x, Scalar* images, Scalar* scratch) const;

  const Problem& problem_;
  const Components& components_;
  const Atom<Scalar>& atom_;
  std::vector<Level> levels_;
  std::vector<double> levelAverages_;
};

}  // namespace fockspace::cthyb
