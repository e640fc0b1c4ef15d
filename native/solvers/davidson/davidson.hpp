// The lowest eigenpairs of a Hamiltonian whose diagonal dominates, as that of a molecule does.
//
//   1. Davidson's method finds rough vectors, from the product states of lowest energy. It stays within their
//      symmetries, so it may miss any level.
//   2. The probe of inertia_probe.hpp asks whether another level lies below the highest of them, or just
//      above. If so, that level joins the others, and the search goes back to 1.
//   3. Once there is none, the vectors are refined. They are as many as the levels below the probe's
//      threshold, and orthonormal, so small residuals show that they are those levels.
//
// It gives up where the diagonal turns out to be of little help, and leaves the problem to Lanczos.
#pragma once

#include "kernels/kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

struct DavidsonOutcome {
  std::optional<Solution> solution;  // nothing if it does not apply, or has given up
  std::size_t applications = 0;
};

// `starts` are normalized. It takes spare memory, beyond the `reservedBytes` that were set aside for vectors.
DavidsonOutcome tryDavidson(const Kernel& hamiltonian, const Request& request, const VectorOps& ops,
                            std::span<const VectorOps::Vector> starts, double reservedBytes);

}  // namespace fockspace
