#include "cthyb/component_matrices.hpp"

namespace fockspace::cthyb {

using Eigen::MatrixXcd;
using Eigen::VectorXcd;

MatrixXcd times(const MatrixXcd& a, const MatrixXcd& b) { return a * b; }
MatrixXcd inverseOf(const MatrixXcd& matrix) { return matrix.inverse(); }

ComponentMatrices::ComponentMatrices(const Components& components)
    : count(components.count),
      dim(int(components.representatives.size())),
      components_(components),
      sharers_(Eigen::VectorXd::Zero(count)) {
  for (const int a : components.representatives) {
    for (const int b : components.representatives) {
      for (const auto& part : {components.at(a, b).real, components.at(a, b).imaginary})
        sharers_[part.component] += std::abs(part.sign);
    }
  }
}

MatrixXcd ComponentMatrices::matrixOf(const VectorXcd& x) const {
  const auto& flavors = components_.representatives;
  MatrixXcd matrix(dim, dim);
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j < dim; ++j) matrix(i, j) = components_.element(x, flavors[i], flavors[j]);
  }
  return matrix;
}

VectorXcd ComponentMatrices::componentsOf(const MatrixXcd& matrix) const {
  const auto& flavors = components_.representatives;
  VectorXcd x = VectorXcd::Zero(count);
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j < dim; ++j) {
      const auto& [real, imaginary] = components_.at(flavors[i], flavors[j]);
      x[real.component] += real.sign / sharers_[real.component] * matrix(i, j);
      x[imaginary.component] += Complex(0, -imaginary.sign / sharers_[imaginary.component]) * matrix(i, j);
    }
  }
  return x;
}

MatrixXcd ComponentMatrices::sandwich(const MatrixXcd& left, const MatrixXcd& right) const {
  MatrixXcd map(count, count);
  for (int c = 0; c < count; ++c) {
    const MatrixXcd x = matrixOf(VectorXcd::Unit(count, c));
    map.col(c) = componentsOf(0.5 * (times(times(left, x), right) + times(times(right, x), left)));
  }
  return map;
}

MatrixXcd ComponentMatrices::bareInverse(const PoleSum& delta, double frequency) const {
  VectorXcd x = VectorXcd::Zero(count);
  for (std::size_t p = 0; p < delta.poles.size(); ++p) {
    const Complex kernel = 1.0 / Complex(-delta.poles[p], frequency);
    for (int c = 0; c < count; ++c) x[c] -= delta.weights[c * delta.poles.size() + p] * kernel;
  }
  MatrixXcd matrix = matrixOf(x);
  for (int i = 0; i < dim; ++i) matrix(i, i) += Complex(0, frequency);
  return matrix;
}

}  // namespace fockspace::cthyb
