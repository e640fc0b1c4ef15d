// χ²(x) = Σ_n w_n Σ_e |X_e(iω_n) − target_ne|^p over chosen elements e, or with the Frobenius norm over e.
// X is Δ, or the Weiss field G0 = (z − ε − Δ)⁻¹, for which dG0 = G0 dΔ G0.
#pragma once

#include <cstdint>

#include "impurity/fit_model.hpp"
#include "runtime/context.hpp"

namespace fockspace::impurity {

struct FitProblem {
  std::vector<BathTerm> terms;
  std::size_t dim;
  std::vector<Complex> levels;          // ε, or empty to fit Δ
  std::vector<std::uint32_t> elements;  // row·dim + column
  std::vector<double> frequencies, weights;
  std::vector<Complex> target;
  double power;
  bool isFrobenius;
};

class FitCost {
 public:
  FitCost(const FitProblem& problem, std::size_t parameters, const Context& context);

  // χ², or infinity where it is undefined. Unless null, `gradient` is filled, and `curvature` with the
  // lower triangle of the Gauss-Newton Hessian, column-major, which needs `gradient` too.
  double operator()(const double* x, double* gradient = nullptr, double* curvature = nullptr);

 private:
  bool computeResiduals(std::size_t n);
  void computeJacobian();
  void multiplyByWeissField();
  double addNorm(double weight, std::size_t begin, std::size_t end, double* gradient, double* curvature);

  const FitProblem& problem_;
  std::size_t parameters_;
  const Context& context_;
  BathModel model_;
  std::vector<Complex> outer_;  // G0, or 1 to fit Δ
  std::vector<Complex> scratch_, residuals_;
  std::vector<double> jacobian_;  // [element][re, im][parameter]
  std::vector<double> slope_;
  std::vector<std::size_t> pivots_;
};

}  // namespace fockspace::impurity
