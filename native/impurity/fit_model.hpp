// A bath that is linear in real parameters x: h = Σ x_k h_k among its levels, and V = Σ x_k V_k.
//   Δ(z) = V g V†,  g = (z − h)⁻¹,  dΔ = dV (g V†) + (V g) dV† + (V g) dh (g V†)
// h falls into small blocks, which are inverted one by one.
#pragma once

#include <span>
#include <vector>

#include "greens/samples.hpp"

namespace fockspace::impurity {

using greens::Complex;

// Adds weight·x[parameter] to h[row][col], or to V[row][col].
struct BathTerm {
  std::size_t parameter;
  bool isHopping;
  std::size_t row, col;
  Complex weight;
};

class BathModel {
 public:
  BathModel(std::vector<BathTerm> terms, std::size_t dim);

  // Levels are renumbered so that each block is a range.
  const std::vector<BathTerm>& terms() const { return terms_; }
  std::size_t levels() const { return starts_.back(); }

  void setParameters(std::span<const double> x);

  // Computes the members below. Returns false at a pole.
  bool evaluate(Complex z);

  std::vector<Complex> delta;        // [i][j]
  std::vector<Complex> left, right;  // (V g)[i][level] and (g V†)[level][i], both stored as [level][i]

 private:
  std::vector<BathTerm> terms_;
  std::size_t dim_;
  std::vector<std::size_t> starts_;      // the first level of each block, and the end
  std::vector<std::size_t> rowOffsets_;  // h[k][l] is h_[rowOffsets_[k] + l]
  std::vector<Complex> h_, shifted_, g_;
  std::vector<Complex> v_;  // [level][i]
  std::vector<std::size_t> pivots_;
};

}  // namespace fockspace::impurity
