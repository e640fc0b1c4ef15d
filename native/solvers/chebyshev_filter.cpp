#include "solvers/chebyshev_filter.hpp"

#include <cmath>

namespace fockspace {
namespace {

// The damped part has values from -1 to 1. Ritz values are trusted below the first of these, and a filter is
// of use if it takes the wanted levels below the second.
constexpr double trustedBelow = -1.1, wantedBelow = -1.2;

// The damping starts this share of the wanted interval above it.
constexpr double guardBand = 0.2;

// x(E)
double argumentAt(const FilterShape& shape, double energy) {
  return 1 + 2 * (shape.dampedFrom - energy) / (shape.dampedTo - shape.dampedFrom);
}

}  // namespace

FilterShape FilterShape::above(double highestWanted, double lowest, double highest, int mostDegree,
                               double range) {
  const double width = highest - lowest;
  // Near the end of its interval, a polynomial of degree d tells apart what is about width / d² apart.
  const double resolution = width / (mostDegree * mostDegree);
  FilterShape shape{highestWanted + guardBand * (highestWanted - lowest) + resolution, highest, 1};
  const bool dampsLessThanHalf = shape.dampedFrom > lowest + width / 2;
  if (dampsLessThanHalf) return linear(lowest, highest);
  const double degreeAtRange = std::acosh(range) / std::acosh(argumentAt(shape, lowest));
  const int degree = std::min<double>(degreeAtRange, mostDegree);
  shape.degree = degree % 2 == 1 ? degree : degree - 1;
  const bool isOfUse = shape.degree >= lowestDegree && shape.valueAt(highestWanted) < wantedBelow;
  return isOfUse ? shape : linear(lowest, highest);
}

// The damped interval lies beyond the spectrum, whose values then run from -3 to -5/3.
FilterShape FilterShape::linear(double lowest, double highest) {
  const double width = highest - lowest;
  return {highest + width / 2, highest + 2 * width, 1};
}

bool FilterShape::isAmplified(double value) const { return isLinear() || value < trustedBelow; }

double FilterShape::valueAt(double energy) const {
  const double x = argumentAt(*this, energy);
  return isLinear() ? -x : -std::cosh(degree * std::acosh(x));
}

double FilterShape::energyAt(double value) const {
  const double x = isLinear() ? -value : std::cosh(std::acosh(-value) / degree);
  return dampedFrom - (x - 1) * (dampedTo - dampedFrom) / 2;
}

// The largest |E' − E| / |F(E') − F(E)|. At worst E' is the top of the spectrum, and F(E') is -1.
double FilterShape::residualFactor(double value) const {
  if (isLinear()) return (dampedTo - dampedFrom) / 2;
  return (dampedTo - energyAt(value)) / (-value - 1);
}

ChebyshevFilter::ChebyshevFilter(const LinearMap& hamiltonian, FilterShape shape, const VectorOps& ops,
                                 std::size_t& applications)
    : hamiltonian_(hamiltonian), shape_(shape), ops_(ops), applications_(applications) {
  if (shape.isLinear()) return;
  odd_ = ops.zeros();
  even_ = ops.zeros();
}

// T_0 = 1, T_1 = x(H) = slope H + offset, and T_{k+1} = 2 x(H) T_k - T_{k-1}.
double ChebyshevFilter::apply(const double* x, double* y, const Update& update,
                              const Context& context) const {
  applications_ += shape_.degree;
  const double slope = -2 / (shape_.dampedTo - shape_.dampedFrom), offset = argumentAt(shape_, 0);
  if (shape_.isLinear()) {
    return hamiltonian_.apply(
        x, y, {-slope * update.scale, update.shift - offset * update.scale, update.keep}, context);
  }
  hamiltonian_.apply(x, odd_.data(), {slope, offset, 0}, context);
  ops_.combine(1, x, 0, even_.data());
  const Update recurrence{2 * slope, 2 * offset, -1};
  for (int k = 1; k < shape_.degree; k += 2) {
    hamiltonian_.apply(odd_.data(), even_.data(), recurrence, context);
    hamiltonian_.apply(even_.data(), odd_.data(), recurrence, context);
  }
  ops_.combine(-update.scale, odd_.data(), update.keep, y);
  if (update.shift != 0) ops_.combine(update.shift, x, 1, y);
  return ops_.dot(x, y);
}

}  // namespace fockspace
