// G(τ), Δ(τ) and the density matrix are Hermitian matrices Σ_c x_c E_c, where the symmetries fix the E_c,
// whose elements are 0 and ±1, or 0 and ±i. Only the components x_c are measured, which averages over the
// symmetries. They are real in time, and complex at a frequency.
#pragma once

#include "cthyb/problem.hpp"

namespace fockspace::cthyb {

class Components {
 public:
  // One part of one element. If it vanishes, its sign and weight are 0.
  struct Part {
    int component;
    double sign;
    double weight;  // the sign, over the number of elements that share the component
  };
  struct Element {
    Part real, imaginary;
    bool vanishes() const { return real.sign == 0 && imaginary.sign == 0; }
  };

  explicit Components(const MatrixPattern& pattern);

  const Element& at(int row, int col) const { return elements_[row * flavors + col]; }

  Complex element(const auto& x, int row, int col) const {
    const auto& [real, imaginary] = at(row, col);
    return real.sign * x[real.component] + Complex(0, imaginary.sign) * x[imaginary.component];
  }

  // Adds the share of one element to the components of the nearest matrix of this form.
  void add(int row, int col, Complex value, double* x) const {
    const auto& [real, imaginary] = at(row, col);
    x[real.component] += real.weight * value.real();
    x[imaginary.component] += imaginary.weight * value.imag();
  }

  // For each element, the first that is always equal to it.
  std::vector<int> firstOfEqualElements() const;

  int flavors, count = 0;
  // The sets of flavors that non-vanishing elements connect.
  std::vector<std::vector<int>> blocks;
  std::vector<int> blockOf;
  // The flavors of enough blocks to hold every component.
  std::vector<int> representatives;

 private:
  std::vector<Element> elements_;
};

// The sets of flavors that `isLinked` connects, as a label for each: its smallest flavor.
std::vector<int> connectedFlavors(int flavors, auto isLinked) {
  std::vector<int> labels(flavors);
  for (int a = 0; a < flavors; ++a) labels[a] = a;
  for (int round = 0; round < flavors; ++round) {
    for (int a = 0; a < flavors; ++a) {
      for (int b = 0; b < flavors; ++b) {
        if (labels[b] < labels[a] && isLinked(a, b)) labels[a] = labels[b];
      }
    }
  }
  return labels;
}

}  // namespace fockspace::cthyb
