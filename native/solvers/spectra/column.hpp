// One column <a_i|(z - H)^-1|b> of a resolvent, as poles and weights, and the accuracy that is asked of it.
#pragma once

#include "linalg/linear_map.hpp"
#include "solvers/request.hpp"
#include "solvers/tridiagonal.hpp"

namespace fockspace {

struct Accuracy {
  Method method;
  double tolerance;
  // The tolerance holds where |Im z| >= broadening, unless that is 0, and at the frequencies. Without either,
  // the broadening is a fraction of the width of the spectrum.
  double broadening;
  std::vector<Complex> frequencies;
  std::size_t maxIterations;  // of each run

  bool isDefault() const { return broadening == 0 && frequencies.empty(); }
};

// An eigenvalue E gives a pole at direction (E - origin).
struct Frame {
  double origin = 0, direction = 1;
};

struct Column {
  struct Element {
    std::vector<Complex> weights;  // empty if the element is 0
    double scale = 0;              // |a| |b|
    bool isParallel = false;
  };
  std::vector<double> energies;
  std::vector<Element> elements;  // by bra
  Tridiagonal truncated;          // empty if the poles are exact
};

}  // namespace fockspace
