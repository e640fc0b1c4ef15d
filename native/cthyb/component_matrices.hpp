// The matrices that complex components stand for, on the representative flavors alone.
#pragma once

#include <Eigen/Dense>

#include "cthyb/components.hpp"

namespace fockspace::cthyb {

class ComponentMatrices {
 public:
  explicit ComponentMatrices(const Components& components);

  Eigen::MatrixXcd matrixOf(const Eigen::VectorXcd& x) const;
  Eigen::VectorXcd componentsOf(const Eigen::MatrixXcd& matrix) const;

  // What X → (left · X · right + right · X · left) / 2 does to the components.
  Eigen::MatrixXcd sandwich(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right) const;

  // iω − Δ(iω)
  Eigen::MatrixXcd bareInverse(const PoleSum& delta, double frequency) const;

  const int count, dim;

 private:
  const Components& components_;
  Eigen::VectorXd sharers_;
};

// Out of line, since each product and inverse that Eigen spells out takes seconds to compile.
Eigen::MatrixXcd times(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b);
Eigen::MatrixXcd inverseOf(const Eigen::MatrixXcd& matrix);

}  // namespace fockspace::cthyb
