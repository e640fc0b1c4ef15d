// The discrete Fourier transform X_k = Σ_j x_j e^(−2πi jk/size), in O(size log size) for every size.
#pragma once

#include <memory>
#include <vector>

#include "greens/samples.hpp"

namespace fockspace::greens {

class FourierTransform {
 public:
  explicit FourierTransform(std::size_t size);
  ~FourierTransform();

  // An upper bound on the memory of one, with the vector that it acts on.
  static double bytes(std::size_t size) { return 450.0 * size; }

  void apply(std::vector<Complex>& values);

 private:
  struct Convolution;
  std::vector<Complex> chirp_;
  std::unique_ptr<Convolution> convolution_;
};

}  // namespace fockspace::greens
