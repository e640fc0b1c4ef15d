// H(k) = Σ_R exp(2πi k·R) t(R), one axis at a time. On a mesh, the sum over R1 serves a whole plane of
// k-points and that over R2 a whole line, so each k-point costs only a sum over the distinct R3.
#pragma once

#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/context.hpp"

namespace fockspace::dft {

struct TightBinding {
  std::size_t size;             // the number of Wannier functions
  std::vector<double> vectors;  // [R][3], integers
  Buffer<double> values;        // t(R): complex, [R][i][j]
};

// Complex, [k][i][j], for the fractional k-points [k][3].
Buffer<double> wannierSum(const TightBinding& model, std::span<const double> kPoints, const Context& context);

}  // namespace fockspace::dft
