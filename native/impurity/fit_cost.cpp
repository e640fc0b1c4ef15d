#include "impurity/fit_cost.hpp"

#include "greens/pointwise.hpp"

namespace fockspace::impurity {
namespace {

// The lower triangle of a column-major matrix gains factor·u uᵀ.
void addOuterProduct(double factor, const double* u, std::size_t size, double* matrix) {
  for (std::size_t k = 0; k < size; ++k) {
    const double scaled = factor * u[k];
    if (scaled == 0) continue;
    for (std::size_t l = k; l < size; ++l) matrix[k * size + l] += scaled * u[l];
  }
}

}  // namespace

FitCost::FitCost(const FitProblem& problem, std::size_t parameters, const Context& context)
    : problem_(problem),
      parameters_(parameters),
      context_(context),
      model_(problem.terms, problem.dim),
      outer_(problem.dim * problem.dim),
      scratch_(outer_.size() + problem.dim),
      residuals_(problem.elements.size()),
      jacobian_(2 * residuals_.size() * parameters),
      slope_(parameters),
      pivots_(problem.dim) {
  for (std::size_t i = 0; i < problem.dim; ++i) outer_[i * (problem.dim + 1)] = 1;
}

double FitCost::operator()(const double* x, double* gradient, double* curvature) {
  constexpr double undefined = std::numeric_limits<double>::infinity();
  model_.setParameters({x, parameters_});
  if (gradient) std::fill_n(gradient, parameters_, 0);
  if (curvature) std::fill_n(curvature, parameters_ * parameters_, 0);
  const std::size_t elements = residuals_.size(), group = problem_.isFrobenius ? elements : 1;
  const std::size_t stride = greens::pointsPerTask(elements * parameters_ * parameters_);
  double total = 0;
  for (std::size_t n = 0; n < problem_.frequencies.size(); ++n) {
    if (n % stride == 0) context_.checkpoint();
    if (!computeResiduals(n)) return undefined;
    if (gradient) computeJacobian();
    for (std::size_t e = 0; e < elements; e += group)
      total += addNorm(problem_.weights[n], e, e + group, gradient, curvature);
  }
  return std::isfinite(total) ? total : undefined;
}

bool FitCost::computeResiduals(std::size_t n) {
  const Complex z(0, problem_.frequencies[n]);
  const std::size_t dim = problem_.dim;
  if (!model_.evaluate(z)) return false;
  const bool isWeiss = !problem_.levels.empty();
  if (isWeiss) {
    for (std::size_t e = 0; e < dim * dim; ++e) scratch_[e] = -problem_.levels[e] - model_.delta[e];
    for (std::size_t i = 0; i < dim; ++i) scratch_[i * (dim + 1)] += z;
    if (!greens::invertMatrix(scratch_.data(), dim, outer_.data(), pivots_.data())) return false;
  }
  for (std::size_t e = 0; e < residuals_.size(); ++e) {
    residuals_[e] =
        (isWeiss ? outer_ : model_.delta)[problem_.elements[e]] - problem_.target[n * residuals_.size() + e];
  }
  return true;
}

// V g becomes G0 V g, and g V† becomes g V† G0.
void FitCost::multiplyByWeissField() {
  const std::size_t dim = problem_.dim;
  for (std::size_t level = 0; level < model_.levels(); ++level) {
    Complex *left = &model_.left[level * dim], *right = &model_.right[level * dim];
    std::fill_n(scratch_.begin(), 2 * dim, 0);
    for (std::size_t i = 0; i < dim; ++i) {
      for (std::size_t j = 0; j < dim; ++j) {
        scratch_[i] += outer_[i * dim + j] * left[j];
        scratch_[dim + j] += right[i] * outer_[i * dim + j];
      }
    }
    std::copy_n(&scratch_[0], dim, left);
    std::copy_n(&scratch_[dim], dim, right);
  }
}

void FitCost::computeJacobian() {
  if (!problem_.levels.empty()) multiplyByWeissField();
  const std::size_t dim = problem_.dim;
  std::ranges::fill(jacobian_, 0);
  for (std::size_t e = 0; e < residuals_.size(); ++e) {
    const std::size_t i = problem_.elements[e] / dim, j = problem_.elements[e] % dim;
    const Complex *left = &model_.left[i], *right = &model_.right[j];
    double *re = &jacobian_[2 * e * parameters_], *im = re + parameters_;
    for (const auto& [parameter, isHopping, row, col, weight] : model_.terms()) {
      const Complex change = isHopping ? weight * outer_[i * dim + row] * right[col * dim] +
                                             std::conj(weight) * left[col * dim] * outer_[row * dim + j]
                                       : weight * left[row * dim] * right[col * dim];
      re[parameter] += change.real();
      im[parameter] += change.imag();
    }
  }
}

// w|r|^p has the gradient f Jᵀr, and the curvature f (JᵀJ + (p − 2) Jᵀr rᵀJ / |r|²), with f = w p |r|^(p −
// 2). Below p = 2 the second term is left out, which keeps the curvature positive.
double FitCost::addNorm(double weight, std::size_t begin, std::size_t end, double* gradient,
                        double* curvature) {
  const double power = problem_.power;
  double square = 0;
  for (std::size_t e = begin; e < end; ++e) square += std::norm(residuals_[e]);
  if (square == 0 && power != 2) return 0;
  const double scaled = power == 2 ? weight : weight * std::pow(square, power / 2 - 1);
  if (gradient) {
    const double factor = power * scaled;
    std::ranges::fill(slope_, 0);
    for (std::size_t row = 2 * begin; row < 2 * end; ++row) {
      const double* derivatives = &jacobian_[row * parameters_];
      const double residual = row % 2 ? residuals_[row / 2].imag() : residuals_[row / 2].real();
      for (std::size_t k = 0; k < parameters_; ++k) slope_[k] += residual * derivatives[k];
      if (curvature) addOuterProduct(factor, derivatives, parameters_, curvature);
    }
    for (std::size_t k = 0; k < parameters_; ++k) gradient[k] += factor * slope_[k];
    if (curvature && power > 2)
      addOuterProduct(factor * (power - 2) / square, slope_.data(), parameters_, curvature);
  }
  return scaled * square;
}

}  // namespace fockspace::impurity
