#include "solvers/kept_vectors.hpp"

namespace fockspace {
namespace {

// Other jobs may come to need the memory, so only this much is taken, and a share of what is spare.
constexpr double mostBytes = 2e9, shareOfSpareMemory = 0.25;

constexpr double vectorsInBatch = 16;

// Keeping may take this share of the time of a step. The rest pays for reading the vector back.
constexpr double shareOfStep = 0.8;

}  // namespace

void KeptVectors::clear() {
  norms_.clear();
  isKeeping_ = true;
  lastOffer_ = Clock::now();
  timeKeeping_ = {};
}

void KeptVectors::offer(const float* vector, double norm) {
  if (!isKeeping_) return;
  const Clock::time_point begin = Clock::now();
  // The first steps touch fresh memory themselves, so the shortest one is the measure.
  shortestStep_ = std::min(shortestStep_, begin - lastOffer_);
  isKeeping_ = timeKeeping_ <= shareOfStep * size() * shortestStep_ && (size() < places_.size() || grow());
  if (!isKeeping_) return;
  ops_.combine(1, vector, 0, places_[size()]);
  norms_.push_back(norm);
  lastOffer_ = Clock::now();
  timeKeeping_ += lastOffer_ - begin;
}

bool KeptVectors::grow() {
  constexpr std::size_t floatsInCacheLine = 16;
  const std::size_t stride = (ops_.numbers() / floatsInCacheLine + 1) * floatsInCacheLine;
  const double bytes = sizeof(float) * stride, held = bytes * places_.size();
  MemoryAccount& memory = ops_.context().memory();
  const double allowed =
      std::min(mostBytes, shareOfSpareMemory * (held + memory.spare(vectorsInBatch * bytes)));
  Reservation reservation = memory.reserveSpare(std::clamp(allowed - held, 0.0, vectorsInBatch * bytes), 1);
  const std::size_t count = reservation.bytes() / bytes;
  if (count == 0) return false;
  float* batch = batches_.emplace_back(std::move(reservation), Buffer<float>(count * stride)).second.data();
  for (std::size_t k = 0; k < count; ++k) places_.push_back(batch + k * stride);
  return true;
}

void KeptVectors::addUp(std::span<const double> weights, float* sum) const {
  std::vector<double> factors;
  for (std::size_t j = 0; j < weights.size(); ++j) factors.push_back(weights[j] / norms_[j]);
  ops_.addMultiples({places_.data(), weights.size()}, factors, sum);
}

}  // namespace fockspace
