// H - origin, where the origin is the lowest diagonal element, with that diagonal at hand.
#pragma once

#include "kernels/two_body/two_body_kernel.hpp"
#include "linalg/vector_ops.hpp"
#include "solvers/request.hpp"

namespace fockspace {

class ShiftedHamiltonian {
 public:
  ShiftedHamiltonian(const TwoBodyKernel& kernel, const Request& request, const VectorOps& ops);

  const VectorOps& ops() const { return ops_; }
  bool isComplex() const { return kernel_.isComplex(); }
  double origin() const { return origin_; }
  // One element for each number of a vector.
  const float* diagonal() const { return diagonal_.data(); }
  double meanDiagonal() const { return mean_; }
  double highestDiagonal() const { return highest_; }
  // The states with the lowest diagonal elements.
  std::vector<std::size_t> lowestStates(std::size_t count) const;

  // The error of an application to a unit vector of floats.
  double floatNoise() const { return floatNoise_; }

  // A search from a closed shell stays among the vectors of a MirroredKernel, which `apply` then takes for
  // granted.
  void exploitSymmetryOf(std::size_t startState);
  void leaveSymmetry() { mirrored_ = nullptr; }

  // y = (H - origin) x. All three throw NOT_CONVERGED once the iterations are used up.
  void apply(const float* x, float* y);
  void apply(const double* x, double* y);
  // y = scale (H - origin - energy) x, for any x. Returns <x|y>.
  double applyShifted(const float* x, float* y, double energy, double scale);
  std::size_t applications() const { return applications_; }

 private:
  void count();

  const TwoBodyKernel& kernel_;
  const MirroredKernel* mirrored_ = nullptr;
  const Request& request_;
  const VectorOps& ops_;
  Buffer<float> diagonal_;
  double origin_, mean_, highest_, floatNoise_;
  std::size_t applications_ = 0;
};

}  // namespace fockspace
