// G(z) = C + ∫ A(ω) / (z − ω) dω from noisy values at Matsubara frequencies. A(ω) is a positive matrix, and
// its entropy is von Neumann's, so that the result is causal and does not depend on the basis.
#pragma once

#include "continuation/components.hpp"
#include "runtime/buffer.hpp"

namespace fockspace::continuation {

struct EntropyProblem {
  MatsubaraData data;
  std::vector<double> nodes;    // A is linear between them
  std::vector<double> model;    // the default weight of each row at each inner node
  std::optional<double> alpha;  // absent: the largest α whose χ² is at most max(1.1·least χ², equations/2)
  double blur;                  // see blur.hpp
  std::vector<Complex> points;  // where G is wanted
};

struct EntropyResult {
  Buffer<double> values;  // [point][row][column], interleaved
  double alpha, chiSquared;
  std::size_t equations;  // the number of terms in χ²
};

EntropyResult maximumEntropy(const EntropyProblem& problem, const Context& context);

}  // namespace fockspace::continuation
