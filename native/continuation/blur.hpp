// The spectrum is a hidden one, convolved with a Gaussian, and the entropy is that of the hidden one
// (Skilling's preblur). Without it, maximum entropy rings near ω = 0, where narrow ripples cost it least.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fockspace::continuation {

// Acts on the hat functions of the nodes, and keeps the total weight.
class Blur {
 public:
  // `width` is the standard deviation, and may be 0.
  Blur(std::span<const double> nodes, double width);

  // The weights of the hats, from the hidden ones.
  std::vector<double> spread(const double* hidden) const;

  // Its transpose: from what each hat contributes, to what each hidden weight does.
  template <typename T>
  void gather(const T* ofHats, T* out) const {
    for (const auto& [first, shares] : rows_) {
      *out = 0;
      for (std::size_t k = 0; k < shares.size(); ++k) *out += shares[k] * ofHats[first + k];
      ++out;
    }
  }

 private:
  struct Row {
    std::size_t first;
    std::vector<double> shares;
  };
  std::vector<Row> rows_;
};

}  // namespace fockspace::continuation
