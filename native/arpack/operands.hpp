// The operators as a caller gives them, and the checked Problem that they make.
#pragma once

#include <optional>

#include "arpack/problem.hpp"
#include "linalg/stored_matrix.hpp"

namespace fockspace::arpack {

enum class Kind { symmetric, asymmetric, complex };

// A matrix, a native operator, a callback or nothing.
struct Operand {
  std::shared_ptr<const StoredMatrix> matrix;
  std::shared_ptr<const LinearMapSource> source;
  bool isSourceHermitian = false;
  Apply callback;
};

struct Operands {
  Operand a, mass;
  Operand inverse;  // if the mode needs one and there is none, the matrices are factorized
};

// Completes a problem that has its share, mode, σ and isComplex. The result must not outlive the context.
Problem assemble(Problem problem, Kind kind, const Operands& operands, double tolerance,
                 const Context& context);

}  // namespace fockspace::arpack
