// G_ij(z) = Σ_n weight_n [ <n|A_i (z - H + E_n)^-1 B_j|n> + sign <n|B_j (z + H - E_n)^-1 A_i|n> ]
//
// The tolerance is for the whole sum. If the states lie in several bases, every run gets half of it. The
// other half is shared out in absolute terms, so that the runs of states with little weight can stop early.
#pragma once

#include "kernels/bound_operator.hpp"
#include "solvers/krylov/state_vector.hpp"
#include "solvers/spectra/pole_table.hpp"

namespace fockspace {

struct WeightedState {
  StateVector vector;
  double energy, weight;
};

// States that share a basis, and the operators on its space.
struct Source {
  std::shared_ptr<const Basis> basis;
  std::vector<WeightedState> states;
  Monomials hamiltonian;
  std::vector<Monomials> left, right;
};

// Row after row. `sign` is 1 for fermions, -1 for bosons, and 0 for the first part alone.
// With a communicator, all ranks hold the whole states, and take turns with the Lanczos runs.
PoleTable correlate(const std::vector<Source>& sources, double sign, const Accuracy& accuracy,
                    const Communicator* comm, const Context& context);

// <v|(z - H)^-1|v>. With a communicator, the vector is a share.
PoleTable diagonalResolvent(const BoundOperator& hamiltonian, const StateVector& vector,
                            const Accuracy& accuracy, const Communicator* comm, const Context& context);

}  // namespace fockspace
