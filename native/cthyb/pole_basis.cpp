#include "cthyb/pole_basis.hpp"

namespace fockspace::cthyb {

// Poles at πT sinh(x) interpolate with the error e^(−π² / 2 step).
PoleBasis::PoleBasis(double beta, double range) {
  constexpr double step = 0.25, reach = 3;
  const double unit = std::numbers::pi / beta;
  const int half = int(std::ceil(std::asinh(reach * range / unit) / step));
  bounds.resize(2 * half);
  for (int p = 0; p < 2 * half; ++p) {
    poles.push_back(unit * std::sinh((p - half + 0.5) * step));
    bounds[p] = std::min(1.0, std::pow(range / poles[p], 2));
  }
}

Eigen::MatrixXd PoleBasis::atFrequencies(const std::vector<double>& frequencies) const {
  const std::size_t count = frequencies.size();
  Eigen::MatrixXd rows(2 * count, poles.size());
  for (std::size_t p = 0; p < poles.size(); ++p) {
    for (std::size_t n = 0; n < count; ++n) {
      const double denominator = frequencies[n] * frequencies[n] + poles[p] * poles[p];
      rows(n, p) = -poles[p] / denominator;
      rows(count + n, p) = -frequencies[n] / denominator;
    }
  }
  return rows;
}

Eigen::MatrixXd ridgeSolution(const Eigen::MatrixXd& design, const Eigen::VectorXd& bounds,
                              const Eigen::MatrixXd& data) {
  const auto rows = design.rows(), cols = design.cols();
  Eigen::MatrixXd stacked = Eigen::MatrixXd::Zero(rows + cols, cols);
  stacked.topRows(rows) = design * bounds.asDiagonal();
  stacked.bottomRows(cols).setIdentity();
  Eigen::MatrixXd wanted = Eigen::MatrixXd::Zero(rows + cols, data.cols());
  wanted.topRows(rows) = data;
  const Eigen::MatrixXd scaled = stacked.householderQr().solve(wanted);
  return bounds.asDiagonal() * scaled;
}

}  // namespace fockspace::cthyb
