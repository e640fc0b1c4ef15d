#include "solvers/spectra/residual_test.hpp"

#include "solvers/krylov/rotations.hpp"

namespace fockspace {
namespace {

// The default broadening is the width of the spectrum over these, since a step in a small basis costs little.
constexpr double coarseResolution = 200, fineResolution = 1000;
constexpr std::size_t smallDimension = 20000;

constexpr double pointsPerBroadening = 2, mostGridPoints = 8192;
constexpr std::size_t pointsPerCheckpoint = 64;

// Between two tests a run grows by one part in this many. A test that diagonalizes T is costly.
constexpr std::size_t cheapTestSpacing = 64, costlyTestSpacing = 4;

// A residual of 1e-40 is as good as 0, and going on could overflow.
constexpr double largestSquare = 1e80;

// 1 / |p_n(z)|, from beta_j p_{j+1} = (z - alpha_j) p_j - beta_{j-1} p_{j-1}.
double residualAt(const Tridiagonal& matrix, Complex z) {
  Complex current = 1, before = 0;
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    const Complex next = ((z - matrix.alpha[j]) * current - before) * (1 / matrix.beta[j]);
    before = matrix.beta[j] * std::exchange(current, next);
    if (!(std::norm(current) < largestSquare)) return 0;
  }
  return 1 / std::abs(current);
}

}  // namespace

double ResidualTest::broadeningFor(double width) const {
  if (!accuracy_.isDefault()) return accuracy_.broadening;
  return width / (ops_.dimension() < smallDimension ? fineResolution : coarseResolution);
}

bool ResidualTest::usesGrid(double width) const {
  return pointsPerBroadening * width <= mostGridPoints * broadeningFor(width);
}

std::size_t ResidualTest::interval(const Tridiagonal& matrix) const {
  const bool isCostly = accuracy_.broadening > 0 && !usesGrid(matrix.extent().width);
  return 1 + matrix.size() / (isCostly ? costlyTestSpacing : cheapTestSpacing);
}

// The residual falls with |Im z|, and along a line it peaks within |Im z| of an eigenvalue of T.
std::vector<Complex> ResidualTest::pointsAboveSpectrum(const Tridiagonal& matrix) const {
  const double width = matrix.extent().width, broadening = broadeningFor(width);
  std::vector<Complex> points;
  if (broadening == 0) return points;
  if (!usesGrid(width)) {
    for (const double level : diagonalize(matrix, ops_.context(), [](Rotation) {}))
      points.emplace_back(matrix.alpha[0] + level, broadening);
    return points;
  }
  // By Gershgorin's circles.
  double lowest = INFINITY;
  for (std::size_t j = 0; j < matrix.size(); ++j)
    lowest = std::min(lowest, matrix.alpha[j] - matrix.beta[j] - (j > 0 ? matrix.beta[j - 1] : 0));
  const double intervals = std::max(1.0, std::ceil(pointsPerBroadening * width / broadening));
  for (int k = 0; k <= intervals; ++k) points.emplace_back(lowest + width * k / intervals, broadening);
  return points;
}

std::optional<ResidualTest::Shortfall> ResidualTest::findShortfall(const Tridiagonal& matrix) {
  const std::vector<Complex> line = pointsAboveSpectrum(matrix);
  const std::size_t count = line.size() + accuracy_.frequencies.size();
  for (std::size_t k = 0; k < count; ++k) {
    if ((k + 1) % pointsPerCheckpoint == 0) ops_.context().checkpoint();
    const std::size_t p = (lastFailure_ + k) % count;
    const Complex z =
        p < line.size() ? line[p] : frame_.origin + frame_.direction * accuracy_.frequencies[p - line.size()];
    const double residual = residualAt(matrix, z);
    if (residual <= goal_) continue;
    lastFailure_ = p;
    return Shortfall{frame_.direction * (z - frame_.origin), residual};
  }
  return std::nullopt;
}

}  // namespace fockspace
