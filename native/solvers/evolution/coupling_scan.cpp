#include "solvers/evolution/coupling_scan.hpp"

#include <numbers>

namespace fockspace {
namespace {

// A pulse of 1e-4 of the way then has a point within its middle 62%.
constexpr std::size_t points = 16384;
// The caller's event loop turns between two requests.
constexpr std::size_t pointsPerRequest = 2048;
// Keeps the grid off round times, where a formula such as sin(t) / t may fail.
constexpr double offset = std::numbers::inv_pi;
// A fit estimates its error from few points, so the largest one among many is a little higher.
constexpr double leeway = 4;

}  // namespace

CouplingScan::CouplingScan(const Drives& drives, TimeSpan span, const Context& context)
    : values_(drives.operators.size()),
      reservation_(
          context.reserve(double(sizeof(double)) * points * (values_.size() + 1), "The scan of the drives")) {
  const double spacing = (span.latest - span.earliest) / points;
  if (spacing == 0) return;
  times_.resize(points);
  for (std::size_t j = 0; j < points; ++j) times_[j] = span.earliest + (j + offset) * spacing;
  for (auto& values : values_) values.reserve(points);
  for (auto first = times_.begin(); first != times_.end(); first += pointsPerRequest) {
    const std::vector<double> answer = drives.couplingsAt({first, first + pointsPerRequest});
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const auto own = answer.begin() + k * pointsPerRequest;
      values_[k].insert(values_[k].end(), own, own + pointsPerRequest);
    }
  }
}

bool CouplingScan::confirms(std::size_t drive, const CouplingFit& fit, double begin, double end) const {
  const std::size_t first = std::ranges::upper_bound(times_, std::min(begin, end)) - times_.begin();
  for (std::size_t j = first; j < times_.size() && times_[j] < std::max(begin, end); ++j) {
    const double s = (times_[j] - begin) / (end - begin);
    if (std::abs(fit.at(s) - values_[drive][j]) > leeway * fit.accuracy) return false;
  }
  return true;
}

}  // namespace fockspace
