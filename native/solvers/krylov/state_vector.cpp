#include "solvers/krylov/state_vector.hpp"

#include <cmath>

#include "simd/routines.hpp"

namespace fockspace {
namespace {

// Doubles in a task: a range of y stays in the cache while the other vectors stream past.
constexpr std::size_t grain = 8192;

// Below it, the squares of the elements start to underflow.
constexpr double smallestSquaredNorm = 1e-280;

}  // namespace

void copyElements(Elements<const double> x, Elements<double> y, std::size_t size, const Context& context) {
  const std::size_t width = x.isComplex ? 2 : 1;
  context.parallelRanges(size, 2 * grain, [&](std::size_t begin, std::size_t end) {
    if (x.isComplex == y.isComplex) {
      std::copy(x.data + width * begin, x.data + width * end, y.data + width * begin);
    } else {
      for (std::size_t i = begin; i < end; ++i) y.set(i, x.data[i]);
    }
  });
}

void requireUsable(const StateVector& vector, std::size_t size, const Context& context) {
  requireUsable(vector, Share::whole(size), context);
}

void requireUsable(const StateVector& vector, Share share, const Context& context) {
  if (vector.size() != share.size) throw Error("INVALID_ARGUMENT", "A vector has been detached or resized.");
  const double* x = vector.data.data();
  const double squaredNorm = VectorOps(share, vector.isComplex, context).dot(x, x);
  if (!std::isfinite(squaredNorm))
    throw Error("NOT_FINITE", "A vector has an element that is not finite, or a norm above 1e154.");
  if (squaredNorm < smallestSquaredNorm &&
      std::ranges::any_of(vector.data, [](double part) { return part != 0; }))
    throw Error("LIMIT_EXCEEDED", "A vector has a norm below 1e-140, but is not 0. Rescale it.");
}

double addCombinations(const std::vector<Combination>& combinations, const VectorOps& ops, bool isComplex) {
  const std::size_t doubles = ops.size() * (isComplex ? 2 : 1);
  const simd::Routines& routines = simd::fastest();
  return ops.total(ops.context().parallelSum((doubles + grain - 1) / grain, [&](std::size_t task, int) {
    const std::size_t at = task * grain, length = std::min(grain, doubles - at);
    double squaredNorm = 0;
    for (const auto& [vectors, coefficients, keep, y] : combinations) {
      for (std::size_t j = 0; j < vectors.size(); ++j) {
        const double found = routines.combine(coefficients[j].real(), isComplex ? coefficients[j].imag() : 0,
                                              vectors[j] + at, j > 0 ? 1 : keep, y + at, length);
        if (y == combinations[0].y) squaredNorm = found;
      }
    }
    return squaredNorm;
  }));
}

}  // namespace fockspace
