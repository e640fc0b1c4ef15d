// What an iterative solver returns for a Hermitian operator.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/buffer.hpp"

namespace fockspace {

struct Eigenpairs {
  std::vector<double> values;           // ascending
  std::vector<Buffer<double>> vectors;  // orthonormal
  std::size_t applications = 0;         // of the operator
};

}  // namespace fockspace
