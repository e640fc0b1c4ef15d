// Independent Lanczos runs on one operator, which share each pass over its matrix. Each has a lane of a block
// of vectors, and can start and stop at any step. Its digits do not depend on what the other lanes hold.
#pragma once

#include <array>

#include "kernels/block_operator.hpp"
#include "solvers/tridiagonal.hpp"

namespace fockspace {

class LanczosBlock {
 public:
  static constexpr std::size_t lanes = simd::blockWidth;

  LanczosBlock(const KernelProblem& problem, const Context& context);

  static double bytes(double dim, double rowLength, bool isComplex);

  // The vectors are in the order of the basis, and `start` is normalized. Each step takes the overlaps with
  // the bras, which must last until the run ends. Runs that have a bra in common read it once.
  void begin(std::size_t lane, const double* start, std::vector<const double*> bras);
  void end(std::size_t lane) { runs_[lane] = {}; }
  // Of all runs that have begun and not ended. Their last betas must not be 0.
  void step();

  const Tridiagonal& matrix(std::size_t lane) const { return runs_[lane].matrix; }
  // <bra|v_j>, for the v_j to which the last step applied H.
  std::span<const Complex> overlaps(std::size_t lane) const { return runs_[lane].overlaps; }

 private:
  // As in Recurrence, the vectors are not normalized.
  struct Run {
    double norm = 0, previousNorm = 0;  // 0 in an idle lane
    Tridiagonal matrix;
    std::vector<const double*> bras;
    std::vector<Complex> overlaps;
  };

  template <typename Body>
  std::vector<double> sumOverStates(std::size_t count, Body body) const;
  void takeOverlaps();

  const Context& context_;
  BlockOperator hamiltonian_;
  const simd::MatrixRoutines& routines_;
  std::size_t parts_;
  Buffer<double> current_, previous_, image_;
  std::array<Run, lanes> runs_;
};

}  // namespace fockspace
