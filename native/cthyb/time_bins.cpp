#include "cthyb/time_bins.hpp"

#include "cthyb/grids.hpp"
#include "cthyb/pole_basis.hpp"

namespace fockspace::cthyb {

TimeBins::TimeBins(double beta, double range) {
  // What the fit may leave out of a function of unit weight.
  constexpr double accuracy = 1e-7;
  firstOctave_ = std::exp2(std::clamp(std::floor(std::log2(ticksPerBeta / (beta * range))), 8.0, 28.0));
  firstPlace_ = int(std::bit_cast<std::int64_t>(firstOctave_) >> 48);
  perSide_ = octavePlace(lastTick / 2) + 1;
  for (const std::size_t n : thinningIndices(std::size_t(beta * range) + 16, 0.14))
    frequencies.push_back(matsubara(beta, n));

  // Noise is white, so the integral over a bin counts with 1/√width.
  const PoleBasis basis(beta, range);
  Eigen::MatrixXd design(count(), basis.poles.size()), weights = Eigen::MatrixXd::Zero(count(), count());
  for (int bin = 0; bin < count(); ++bin) {
    const int place = bin % perSide_;
    const double width = beta * (edge(place + 1) - edge(place));
    const double start = beta * (bin < perSide_ ? edge(place) : 1 - edge(place + 1));
    weights(bin, bin) = 1 / (accuracy * std::sqrt(width * beta));
    for (std::size_t p = 0; p < basis.poles.size(); ++p) {
      const double pole = basis.poles[p], peak = poleInTime(beta, pole, pole > 0 ? start : start + width);
      design(bin, p) = -weights(bin, bin) * peak * std::expm1(-width * std::abs(pole)) / std::abs(pole);
    }
  }
  const Eigen::MatrixXd rows =
      basis.atFrequencies(frequencies) * ridgeSolution(design, basis.bounds, weights);
  for (std::size_t row = 0; row < 2 * frequencies.size(); ++row) {
    for (int bin = 0; bin < count(); ++bin)
      transform.push_back(rows(row / 2 + row % 2 * frequencies.size(), bin));
  }
}

// As a share of β.
double TimeBins::edge(int place) const {
  const double ticks = std::bit_cast<double>(std::int64_t(firstPlace_ + place) << 48) - firstOctave_;
  return std::min(0.5, ticks / ticksPerBeta);
}

}  // namespace fockspace::cthyb
