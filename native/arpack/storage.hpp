// The storage traits: how the solver's arrays appear to Eigen. Buffers own the memory, so that it is aligned
// alike in every run and goes back to the system at once; Eigen supplies the views and their arithmetic.
#pragma once

#include <Eigen/Core>

#include "linalg/linear_map.hpp"

namespace fockspace::arpack {

template <typename Scalar>
struct EigenStorage {
  using Column = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  using View = Eigen::Map<Column>;
  using ConstView = Eigen::Map<const Column>;

  // Elements [begin, end) of a vector.
  static View view(double* data, std::size_t begin, std::size_t end) {
    return {reinterpret_cast<Scalar*>(data) + begin, Eigen::Index(end - begin)};
  }
  static ConstView view(const double* data, std::size_t begin, std::size_t end) {
    return {reinterpret_cast<const Scalar*>(data) + begin, Eigen::Index(end - begin)};
  }

  static Scalar scalar(Complex z) {
    if constexpr (std::is_same_v<Scalar, Complex>) {
      return z;
    } else {
      return z.real();
    }
  }
};

// Calls `use` with the traits of real or of complex vectors.
template <typename Use>
void withStorage(bool isComplex, Use use) {
  if (isComplex) {
    use(EigenStorage<Complex>());
  } else {
    use(EigenStorage<double>());
  }
}

}  // namespace fockspace::arpack
