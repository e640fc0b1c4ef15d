// The projected DOS ρ_m(E) = Σ_k,ν w |P_mν|² δ(E − ε_ν) of one spin, with ε and |P|² linear within each
// tetrahedron: the linear tetrahedron method, without Blöchl's correction.
#pragma once

#include <complex>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/context.hpp"

namespace fockspace::dft {

// P at one k-point. It is 0 for the bands outside the window.
struct ProjectorWindow {
  std::size_t firstBand, bands;
  std::vector<std::complex<double>> projector;  // [orbital][band − firstBand]
};

// A row of the table of tetrahedra is the multiplicity, and four k-points that count from 1.
constexpr std::size_t tetrahedronColumns = 5;

struct DosProblem {
  std::size_t orbitals, bands;
  std::size_t firstBand, lastBand;       // those that enter
  Buffer<double> levels;                 // ε: [k][band]
  std::vector<ProjectorWindow> windows;  // [k]
  Buffer<double> tetrahedra;
  double volume;                 // of one tetrahedron, as a share of the zone
  std::vector<double> energies;  // evenly spaced and ascending
};

struct ProjectedDos {
  Buffer<double> values;  // [energy][orbital]
  // Summed over the bands: the share of the zone in which one is within the energies, and that in which it is
  // so flat as to be a δ peak, which they miss.
  double covered, flat;
};

ProjectedDos tetrahedronDos(const DosProblem& problem, const Context& context);

}  // namespace fockspace::dft
