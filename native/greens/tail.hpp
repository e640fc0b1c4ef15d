// The expansion G(z) ≈ Σ_p m_p / z^p at large z, fitted to Matsubara data.
#pragma once

#include <vector>

#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::greens {

// Σ_p coefficients[p]·(scale/z)^p, so that m_p = coefficients[p]·scale^p. Each coefficient is a matrix.
struct Tail {
  double scale;
  std::size_t width;
  std::vector<Complex> coefficients;

  std::size_t terms() const { return coefficients.size() / width; }
  Complex at(Complex z, std::size_t element) const;
  std::vector<Complex> moments() const;
};

Tail tailOfMoments(Samples moments, double scale);

// The frequencies ±ω_n with from ≤ n ≤ to. None may be 0.
struct Window {
  std::size_t from, to;
};

// Least squares up to 1/z^order, with the first moments held at `known`. The scale is ω_(to + 1).
Tail fitTail(const MatsubaraMesh& mesh, Samples g, Window window, std::size_t order, Samples known,
             const Context& context);

// The largest real or imaginary part of G − tail in the window.
double tailResidual(const MatsubaraMesh& mesh, Samples g, Window window, const Tail& tail);

// Overwrites the values at ±ω_n, n ≥ from.
void replaceByTail(const MatsubaraMesh& mesh, const Tail& tail, std::size_t from, Complex* values);

// The tail that continues G beyond the mesh, at the order where the fits agree best. `error` estimates what
// its uncertainty does to G(τ), relative to the size of G; it is infinite if there are too few frequencies.
struct Continuation {
  Tail tail;
  double error;
};
Continuation continueBeyondMesh(const MatsubaraMesh& mesh, Samples g, Samples known, const Context& context);

}  // namespace fockspace::greens
