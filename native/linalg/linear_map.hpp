// All that a solver knows of its operator: a size, and y = scale A x + shift x + keep y.
// Vectors are arrays of doubles; complex ones have real and imaginary parts interleaved.
#pragma once

#include <complex>
#include <cstddef>
#include <memory>

#include "runtime/context.hpp"
#include "runtime/resource.hpp"

namespace fockspace {

using Complex = std::complex<double>;

struct Update {
  double scale = 1;
  double shift = 0;  // square maps only
  double keep = 0;   // at 0, y is not read
};

class LinearMap {
 public:
  virtual ~LinearMap() = default;

  virtual std::size_t rows() const = 0;
  virtual std::size_t cols() const = 0;
  // Whether x and y are complex.
  virtual bool isComplex() const = 0;
  // x and y must not overlap. A square map returns Re <x|y> of the new y. Jobs may share one map.
  virtual double apply(const double* x, double* y, const Update& update, const Context& context) const = 0;

  // The same in single precision, which some maps offer.
  virtual bool takesFloats() const { return false; }
  virtual double applyToFloats(const float*, float*, const Update&, const Context&) const {
    throw Error("INTERNAL", "This operator cannot act on floats.");
  }

  std::size_t doublesPerElement() const { return isComplex() ? 2 : 1; }
};

// An operator whose tables are built on the job's thread, for real or for complex vectors.
class LinearMapSource : public Resource {
 public:
  virtual std::shared_ptr<const LinearMap> linearMap(bool complexVectors, const Context& context) const = 0;
};

}  // namespace fockspace
