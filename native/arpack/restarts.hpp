// Follows an iteration from outside. ARPACK does not announce a restart, but renews its Ritz values and their
// error bounds.
#pragma once

#include <limits>
#include <numbers>

#include "arpack/arnoldi.hpp"

namespace fockspace::arpack {

class Restarts {
 public:
  explicit Restarts(std::size_t wanted) : wanted_(wanted) {}

  // Whether there has been a restart since the last call. The methods below describe the latest.
  bool notice(const Arnoldi& arnoldi) {
    auto values = arnoldi.ritzValues();
    auto bounds = arnoldi.ritzBounds();
    const bool hasRestarted = !values_.empty() && (values != values_ || bounds != bounds_);
    values_ = std::move(values);
    bounds_ = std::move(bounds);
    if (!hasRestarted) return false;
    ++count_;
    if (largestBound() < bestBound_) {
      bestBound_ = largestBound();
      bestAt_ = count_;
    }
    return true;
  }

  std::size_t count() const { return count_; }
  Complex mostWanted() const { return values_.back(); }
  Complex leastWanted() const { return values_[values_.size() - wanted_]; }
  double largestBound() const { return *std::max_element(bounds_.end() - wanted_, bounds_.end()); }

  std::size_t converged(double tolerance) const {
    std::size_t total = 0;
    for (std::size_t k = values_.size() - wanted_; k < values_.size(); ++k) {
      if (bounds_[k] <= tolerance * std::max(Arnoldi::absoluteFloor, std::abs(values_[k]))) ++total;
    }
    return total;
  }

  // Whether 0 lies within the convex hull of the Ritz values: no half plane through it holds them all.
  bool surroundZero() const {
    constexpr double smallestWithAngle = 1e-8, angleNoise = 1e-6;
    const double largest = largestValue();
    std::vector<double> angles;
    for (const Complex value : values_) {
      if (std::abs(value) > smallestWithAngle * largest) angles.push_back(std::arg(value));
    }
    if (angles.empty()) return false;
    std::ranges::sort(angles);
    double widestGap = angles.front() + 2 * std::numbers::pi - angles.back();
    for (std::size_t k = 1; k < angles.size(); ++k)
      widestGap = std::max(widestGap, angles[k] - angles[k - 1]);
    return widestGap <= std::numbers::pi + angleNoise;
  }

  // When the wanted values end within a degenerate level, a further copy serves as a shift and undoes the
  // convergence of the others, again and again.
  bool areCycling() const {
    constexpr double nearlyConverged = 1e-6;
    const std::size_t restartsWithoutGain = 20 + bestAt_ / 2;
    return count_ > bestAt_ + restartsWithoutGain && bestBound_ < nearlyConverged * largestValue();
  }

 private:
  double largestValue() const {
    double largest = 0;
    for (const Complex value : values_) largest = std::max(largest, std::abs(value));
    return largest;
  }

  std::size_t wanted_, count_ = 0, bestAt_ = 0;
  double bestBound_ = std::numeric_limits<double>::infinity();
  std::vector<Complex> values_;
  std::vector<double> bounds_;
};

}  // namespace fockspace::arpack
