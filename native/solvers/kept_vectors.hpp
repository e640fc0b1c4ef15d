// The first vectors of a Lanczos run in floats. Summing them saves running those steps again, with the same
// digits.
//
// Fresh memory costs a fifth of a step on most machines, but up to ten steps in a virtual one whose host must
// supply it first. No estimate can know which, so this one choice rests on a clock: vectors are kept for as
// long as keeping them has taken less time than the steps that it saves.
#pragma once

#include <chrono>

#include "linalg/vector_ops.hpp"

namespace fockspace {

class KeptVectors {
 public:
  explicit KeptVectors(const VectorOps& ops) : ops_(ops) {}

  // For a new run, which uses the same memory.
  void clear();
  // Call it right after each step. Once a vector has not been kept, no later one of the run is.
  void offer(const float* vector, double norm);

  std::size_t size() const { return norms_.size(); }
  const float* operator[](std::size_t j) const { return places_[j]; }
  double norm(std::size_t j) const { return norms_[j]; }

  // sum += Σ weights[j] v_j, with the vectors normalized.
  void addUp(std::span<const double> weights, float* sum) const;

 private:
  using Clock = std::chrono::steady_clock;

  bool grow();

  const VectorOps& ops_;
  std::vector<std::pair<Reservation, Buffer<float>>> batches_;
  std::vector<float*> places_;
  std::vector<double> norms_;
  bool isKeeping_ = false;
  Clock::time_point lastOffer_;
  Clock::duration timeKeeping_{}, shortestStep_ = Clock::duration::max();
};

}  // namespace fockspace
