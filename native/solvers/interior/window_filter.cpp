#include "solvers/interior/window_filter.hpp"

#include <cmath>

namespace fockspace {
namespace {

// F is the cosh of this at the wanted distance. Less saves applications, but lengthens the Krylov basis; on
// disordered rings the time is flat from 2.5 to 4.
constexpr double gain = 3.3;

}  // namespace

Window::Window(double centre, double wanted, double radius, double reach)
    : centre_(centre),
      radius_(radius),
      reach_(std::max(reach, 2 * radius)),
      span_(std::sqrt(reach_ * reach_ - radius * radius)),
      order_(std::ceil(gain / (2 * std::asinh(std::sqrt(radius * radius - wanted * wanted) / span_)))) {}

double Window::valueAt(double distance) const {
  const double depth = std::sqrt(std::max(0.0, radius_ * radius_ - distance * distance));
  return std::cosh(degree() * std::asinh(depth / span_));
}

double Window::distanceAt(double value) const {
  const double depth = span_ * std::sinh(std::acosh(std::max(value, 1.0)) / degree());
  return std::sqrt(std::max(0.0, radius_ * radius_ - depth * depth));
}

// The argument of T_k is 1 + B A / 2, with A = s (D - radius), B = -s (D + radius) and s = 2 / span. So the
// recurrence q' - 2 q + 'q = B A q is a leapfrog in two vectors: p += A q, then q += B p. This form also
// keeps its digits where the argument is near 1.
void Window::filter(const BlockOperator& hamiltonian, double* q, double* p, const Context& context) const {
  const double s = 2 / span_;
  for (std::size_t k = 0; k < order_; ++k) {
    const double kick = k == 0 ? s / 2 : s;
    hamiltonian.applyAround(q, p, {kick, centre_, -kick * radius_, k == 0 ? 0.0 : 1.0}, context);
    hamiltonian.applyAround(p, q, {-s, centre_, -s * radius_, 1}, context);
  }
}

}  // namespace fockspace
