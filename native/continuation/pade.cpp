#include "continuation/pade.hpp"

#include <tuple>

namespace fockspace::continuation {
namespace {

// The mean of (misfit/error)² at which to stop. The fraction carries the noise of its own points as well.
constexpr double acceptedMisfit = 4;

// A point that is met exactly has an infinite inverse difference, for which a huge one will do.
Complex nonzero(Complex z) { return z == 0.0 ? 1e-100 : z; }

}  // namespace

ContinuedFraction::ContinuedFraction(std::span<const double> frequencies, std::span<const Complex> values,
                                     std::span<const double> errors) {
  const std::size_t count = values.size();
  std::vector<Complex> differences(values.begin(), values.end());
  std::vector<bool> isUsed(count);
  for (std::size_t next = 0; next < count;) {
    nodes_.emplace_back(0, frequencies[next]);
    coefficients_.push_back(differences[next]);
    isUsed[next] = true;
    double largest = 0, total = 0;
    for (std::size_t n = 0; n < count; ++n) {
      if (isUsed[n]) continue;
      const Complex z(0, frequencies[n]);
      differences[n] = (z - nodes_.back()) / nonzero(differences[n] - coefficients_.back());
      const double misfit = std::norm((at(z) - values[n]) / errors[n]);
      total += misfit;
      if (misfit > largest) std::tie(largest, next) = std::pair(misfit, n);
    }
    if (isUsed[next] || total <= acceptedMisfit * double(count - nodes_.size())) break;
  }
}

Complex ContinuedFraction::at(Complex z) const {
  Complex value = coefficients_.back();
  for (std::size_t k = nodes_.size() - 1; k-- > 0;)
    value = coefficients_[k] + (z - nodes_[k]) / nonzero(value);
  return value;
}

}  // namespace fockspace::continuation
