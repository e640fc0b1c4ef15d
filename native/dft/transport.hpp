// T_ab(Ω, ω) = Σ_k w_k Re tr[v_a A(k, ω + Ω) v_b A(k, ω)] with A = i(G − G†)/2π, for one spin and a range of
// k-points. The frequencies are evenly spaced, and Ω is a whole number of their steps.
#pragma once

#include "dft/lattice_greens.hpp"
#include "runtime/buffer.hpp"
#include "runtime/context.hpp"

namespace fockspace::dft {

// The bands of one k-point that have velocities.
struct Velocities {
  double weight;
  std::size_t firstBand, bands;
  std::vector<Complex> values;  // [row][column][axis]
};

// One Ω, and the points ω from `begin` up to `end` at which it is wanted. end + steps is within the mesh.
struct Transition {
  std::size_t steps, begin, end;
};

struct AxisPair {
  std::size_t a, b;
};

struct Transport {
  Lattice lattice;
  std::vector<Velocities> velocities;  // [k]
  std::vector<Transition> transitions;
  std::vector<AxisPair> pairs;
};

// [transition][pair][point]. It does not depend on the number of threads.
Buffer<double> transportDistribution(const Transport& problem, const Context& context);

}  // namespace fockspace::dft
