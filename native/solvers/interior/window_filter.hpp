// F = T_k(1 + 2 (radius² - D²) / (reach² - radius²)), with D = H - centre and a Chebyshev polynomial T_k.
// Its eigenvalues lie within [-1, 1] for the states outside the window |D| < radius. Inside they grow
// steadily towards the centre, so the largest belong to the nearest states, from both sides alike.
#pragma once

#include "kernels/block_operator.hpp"

namespace fockspace {

class Window {
 public:
  // For states up to the distance `wanted` < `radius`, in a spectrum that ends within `reach`.
  Window(double centre, double wanted, double radius, double reach);

  Window widened() const { return {centre_, radius_, 1.6 * radius_, reach_}; }

  double centre() const { return centre_; }
  double radius() const { return radius_; }
  double reach() const { return reach_; }
  // Applications of H in one of F.
  std::size_t degree() const { return 2 * order_; }

  // F at a distance from the centre, and the inverse. Beyond the window they give its edge.
  double valueAt(double distance) const;
  double distanceAt(double value) const;

  // block = F block
  void filter(const BlockOperator& hamiltonian, double* block, double* scratch, const Context& context) const;

 private:
  double centre_, radius_, reach_, span_;  // span² = reach² - radius²
  std::size_t order_;
};

}  // namespace fockspace
