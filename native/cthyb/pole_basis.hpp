// Some 70 real poles on a fixed grid represent any fermionic function of imaginary time or frequency to about
// 1e-8 (Kaye, Chen and Parcollet, PRB 105, 235115). Their weights follow from ridge regression, whose penalty
// says how large a weight can be: a function with a positive spectrum has none above its total.
#pragma once

#include <Eigen/Dense>
#include <cmath>
#include <numbers>
#include <vector>

namespace fockspace::cthyb {

struct PoleBasis {
  // For spectra that lie within ±range, but for tails.
  PoleBasis(double beta, double range);

  // Rows for the real parts of Σ_p w_p / (iω − ε_p) at these frequencies, and then for the imaginary parts.
  Eigen::MatrixXd atFrequencies(const std::vector<double>& frequencies) const;

  std::vector<double> poles;
  Eigen::VectorXd bounds;  // 1 within the range, and falling beyond it
};

// For each column y of `data`, the x that minimizes |design · x − y|² + |x / bounds|².
Eigen::MatrixXd ridgeSolution(const Eigen::MatrixXd& design, const Eigen::VectorXd& bounds,
                              const Eigen::MatrixXd& data);

}  // namespace fockspace::cthyb
