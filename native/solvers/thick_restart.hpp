// Lanczos with full orthogonalization and thick restarts (Wu and Simon), orthogonal to some locked vectors.
// After m steps the orthonormal basis V and the next vector v obey
//   A V = V T + β v e_m†,    T = V† A V.
// An eigenpair (θ, s) of T gives the Ritz vector V s, whose residual is |β s_m|. A full basis shrinks to its
// lowest Ritz vectors. T is then diagonal, but for one row of β s_m that couples them to v, and the steps go
// on from v.
#pragma once

#include "linalg/vector_ops.hpp"

namespace fockspace {

class ThickRestart {
 public:
  struct Ritz {
    double value, residual;
  };

  // `capacity` is at most the dimension less the number of locked vectors. A `start` must be
  // normalized and orthogonal to them; without one, it is random.
  ThickRestart(const LinearMap& map, std::vector<const double*> locked, std::size_t capacity,
               std::uint64_t seed, const VectorOps& ops, VectorOps::Vector start = {});

  std::size_t size() const { return size_; }
  bool isFull() const { return size_ == capacity_; }

  void step();
  // Ascending.
  std::vector<Ritz> ritzValues();
  // These two follow ritzValues(). The capacity may grow.
  void restart(std::size_t count, std::size_t capacity);
  std::vector<VectorOps::Vector> takeLowestVectors(std::size_t count) &&;

 private:
  double& projected(std::size_t i, std::size_t j) { return projected_[i + j * (capacity_ + 1)]; }
  double lastComponent(std::size_t k) const { return rotation_[k * size_ + size_ - 1]; }
  double orthogonalizeNewest();
  void randomizeNewest();
  void rotate(std::size_t count);

  const LinearMap& map_;
  const VectorOps& ops_;
  std::vector<const double*> locked_;
  std::size_t capacity_, size_ = 0;
  std::size_t kept_ = 0;  // Ritz vectors from the last restart
  std::uint64_t seed_;
  double norm_ = 0;                        // the largest element of T so far
  std::vector<VectorOps::Vector> basis_;   // size_ + 1 are in use
  std::vector<double> projected_;          // T, lower triangle; row size_ couples to the next vector
  std::vector<double> values_, rotation_;  // the eigenvalues of T, and its eigenvectors as columns
};

}  // namespace fockspace
