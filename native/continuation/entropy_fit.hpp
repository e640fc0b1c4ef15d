// The positive matrices M_j that minimize χ²/2 + α Σ_j tr [M_j ln(M_j/d_j) − M_j + d_j], for a default model
// d. With R and y for the kernels and data of all components, they are
//   M_j = d_j exp X_j,   X_j = Σ_E (Rᵀλ)_Ej E,
// where λ minimizes the convex function F = Σ_j tr M_j − λ·y + α|λ|²/2. Newton's method finds it.
#pragma once

#include "continuation/components.hpp"

namespace fockspace::continuation {

class EntropyFit {
 public:
  struct Solution {
    std::vector<double> multipliers;  // λ
    std::vector<double> weights;      // [component][hat]: tr E M_j
    double alpha, chiSquared;
  };

  EntropyFit(const std::vector<Component>& components, std::size_t dim, std::span<const double> model,
             const Context& context);

  // The default model itself, with an α above which the data hardly change it.
  Solution start();
  // From the solution at a nearby α. Nothing if Newton's method stalls.
  std::optional<Solution> solve(double alpha, const Solution& nearby);

 private:
  struct Point : Solution {
    double value;
    std::vector<double> gradient;
    std::vector<double> exponents;  // [hat][a]: the eigenvalues of X_j
    std::vector<Complex> vectors;   // [hat][a][row]: its eigenvectors
  };

  Point evaluate(double alpha, std::vector<double> multipliers);
  void exponentiate(std::size_t begin, std::size_t end, Point& point);
  void differentiate(std::size_t begin, std::size_t end, const Point& point);
  void fillHessian(const Point& point);
  std::optional<std::vector<double>> newtonStep(const Point& point);
  std::optional<Point> searchLine(const Point& from, const std::vector<double>& step);

  const std::vector<Component>& components_;
  std::size_t dim_;
  std::span<const double> model_;
  const Context& context_;
  std::vector<std::size_t> offsets_;  // where each component starts in λ, and the end
  Reservation memory_;
  std::vector<double> responses_;  // [E][E'][hat]: ∂ tr E M_j / ∂ tr E' X_j
  std::vector<double> hessian_;
};

}  // namespace fockspace::continuation
