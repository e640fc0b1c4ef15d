#include "solvers/chebyshev_filter.hpp"

#include <cmath>

namespace fockspace {
namespace {

double argumentAt(const FilterShape& shape, double energy) {
  return 1 + 2 * (shape.dampedFrom - energy) / (shape.dampedTo - shape.dampedFrom);
}

}  // namespace

FilterShape FilterShape::above(double highestWanted, double lowest, double highest, int mostDegree,
                               double range) {
  const double width = highest - lowest;
  FilterShape shape{highestWanted + 0.2 * (highestWanted - lowest) + width / (mostDegree * mostDegree),
                    highest, 1};
  if (shape.dampedFrom > lowest + width / 2) return linear(lowest, highest);
  const double allowed = std::acosh(range) / std::acosh(argumentAt(shape, lowest));
  shape.degree = (int(std::min<double>(allowed, mostDegree)) - 1) | 1;
  return shape.degree >= 3 && shape.valueAt(highestWanted) < -1.2 ? shape : linear(lowest, highest);
}

FilterShape FilterShape::linear(double lowest, double highest) {
  const double width = highest - lowest;
  return {highest + width / 2, highest + 2 * width, 1};
}

double FilterShape::valueAt(double energy) const {
  const double x = argumentAt(*this, energy);
  return degree == 1 ? -x : -std::cosh(degree * std::acosh(x));
}

double FilterShape::energyAt(double value) const {
  const double x = degree == 1 ? -value : std::cosh(std::acosh(-value) / degree);
  return dampedFrom - (x - 1) * (dampedTo - dampedFrom) / 2;
}

double FilterShape::residualFactor(double value) const {
  return degree == 1 ? (dampedTo - dampedFrom) / 2 : (dampedTo - energyAt(value)) / (-value - 1);
}

ChebyshevFilter::ChebyshevFilter(const LinearMap& hamiltonian, FilterShape shape, const VectorOps& ops,
                                 std::size_t& applications)
    : hamiltonian_(hamiltonian), shape_(shape), ops_(ops), applications_(applications) {
  if (shape.degree > 1) odd_ = ops.zeros(), even_ = ops.zeros();
}

// T_{k+1} = 2 x(H) T_k - T_{k-1}
double ChebyshevFilter::apply(const double* x, double* y, const Update& update,
                              const Context& context) const {
  applications_ += shape_.degree;
  const double slope = -2 / (shape_.dampedTo - shape_.dampedFrom), offset = argumentAt(shape_, 0);
  if (shape_.degree == 1) {
    return hamiltonian_.apply(
        x, y, {-slope * update.scale, update.shift - offset * update.scale, update.keep}, context);
  }
  hamiltonian_.apply(x, odd_.data(), {slope, offset, 0}, context);
  ops_.combine(1, x, 0, even_.data());
  for (int k = 1; k < shape_.degree; k += 2) {
    hamiltonian_.apply(odd_.data(), even_.data(), {2 * slope, 2 * offset, -1}, context);
    hamiltonian_.apply(even_.data(), odd_.data(), {2 * slope, 2 * offset, -1}, context);
  }
  ops_.combine(-update.scale, odd_.data(), update.keep, y);
  if (update.shift != 0) ops_.combine(update.shift, x, 1, y);
  return ops_.dot(x, y);
}

}  // namespace fockspace
