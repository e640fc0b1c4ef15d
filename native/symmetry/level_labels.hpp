// The eigenvalues that eigenvectors of H have under operators A that commute with it, such as S₋S₊.
// A takes the span of a cluster of m close levels into itself: A V = V M. So m independent rows of this
// equation give M, and A is never applied to a whole vector. Diagonalizing M also parts levels that the
// solver has mixed.
#pragma once

#include "basis/basis.hpp"
#include "basis/monomials.hpp"
#include "basis/symmetry_group.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace {

// A = terms + Σ character · U over `maps`. It is Hermitian, keeps the basis, and has integer eigenvalues.
struct Labeller {
  Monomials terms;
  std::vector<Symmetry> maps;
};

struct LabellingProblem {
  std::shared_ptr<const Basis> basis;
  std::vector<Labeller> labellers;  // which commute with each other
  std::vector<double> energies;     // ascending
  std::vector<StateVector> vectors;
  // Levels that lie closer form a cluster. No cluster may lack a level.
  double window;
};

// A level that is a combination of those given.
struct Replacement {
  std::size_t position;
  double energy;
  StateVector vector;
};

struct LevelLabels {
  std::vector<int> eigenvalues;  // for each level, those of all labellers
  std::vector<Replacement> replacements;
};

LevelLabels labelLevels(const LabellingProblem& problem, const Context& context);

}  // namespace fockspace
