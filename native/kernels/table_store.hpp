// Owns the arrays that a kernel's plans point into.
#pragma once

#include <memory>
#include <vector>

#include "simd/block_plan.hpp"

namespace fockspace {

class TableStore {
 public:
  template <typename T>
  simd::Slice<T> keep(std::vector<T> values) {
    values.shrink_to_fit();
    const auto kept = std::make_shared<const std::vector<T>>(std::move(values));
    arrays_.push_back(kept);
    bytes_ += kept->size() * sizeof(T);
    return {kept->data(), kept->size()};
  }

  simd::Numbers keepNumbers(std::vector<double> values) {
    const float* floats = keep(std::vector<float>(values.begin(), values.end())).data;
    return {keep(std::move(values)).data, floats};
  }

  std::size_t bytes() const { return bytes_; }

 private:
  std::vector<std::shared_ptr<const void>> arrays_;
  std::size_t bytes_ = 0;
};

}  // namespace fockspace
