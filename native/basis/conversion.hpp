// Vectors from one basis to another, and to and from the plain vectors of the space, whose positions are the
// bit patterns.
#pragma once

#include "basis/state_table.hpp"

namespace fockspace {

// An array of real or of interleaved complex numbers.
template <typename Double>
struct Elements {
  Double* data;
  bool isComplex;

  Complex get(std::size_t i) const { return isComplex ? Complex(data[2 * i], data[2 * i + 1]) : data[i]; }
  void set(std::size_t i, Complex z) const {
    if (isComplex) data[2 * i + 1] = z.imag();
    data[isComplex ? 2 * i : i] = z.real();
  }
};

// `plain` must be zero-filled.
void expand(const StateTable& table, Elements<const double> vector, Elements<double> plain,
            const Context& context);
void project(const StateTable& table, Elements<const double> plain, Elements<double> vector,
             const Context& context);

// Between two orders of the same product states.
void reorder(const StateTable& from, Elements<const double> x, const StateTable& to, Elements<double> y,
             const Context& context);

}  // namespace fockspace
