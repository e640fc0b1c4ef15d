// G(z) = C + Σ_j M_j K_j(z), with Hermitian C and M_j, falls apart along an orthonormal basis E of the
// Hermitian matrices: tr E G(z) = tr E C + Σ_j (tr E M_j) K_j(z), which is a real linear model for each E.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "continuation/blur.hpp"
#include "greens/samples.hpp"
#include "runtime/context.hpp"

namespace fockspace::continuation {

using greens::Complex;

// Matrices are dim × dim, row after row.
struct MatsubaraData {
  std::size_t dim;
  std::vector<double> frequencies;  // ω_n > 0
  std::vector<Complex> values;      // [frequency][row][column]
  std::vector<Complex> errors;      // the same: those of the real and the imaginary part, all positive
  std::optional<std::vector<Complex>> constant, weight;  // C and Σ_j M_j, where they are known
};

// E = phase·|row⟩⟨column| + h.c.
struct BasisMatrix {
  std::size_t row, column;
  Complex phase;

  // tr E X
  Complex of(const Complex* x, std::size_t dim) const {
    return phase * x[column * dim + row] + std::conj(phase) * x[row * dim + column];
  }
  // X += factor·E
  void addTo(Complex* x, std::size_t dim, Complex factor) const {
    x[row * dim + column] += factor * phase;
    x[column * dim + row] += factor * std::conj(phase);
  }
};

// The data of one E, reduced to the few combinations that a spectrum can change. With m_j = tr E M_j, and the
// best constant, χ² = |kernel·m − data|² + unreachable.
struct Component {
  BasisMatrix matrix;
  std::vector<double> kernel;  // [combination][hat]
  std::vector<double> data;    // [combination]
  double unreachable;
  // The best tr E C is constant − constantSlopes·m.
  double constant;
  std::vector<double> constantSlopes;
};

// K_j are the blurred hat functions of `nodes`, and `totalWeight` is about tr Σ_j M_j. A symmetric G needs
// only the real E.
std::vector<Component> componentsOf(const MatsubaraData& data, std::span<const double> nodes,
                                    const Blur& blur, double totalWeight, const Context& context);

}  // namespace fockspace::continuation
