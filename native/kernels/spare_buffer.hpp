// The workspace of a kernel. Fresh pages can cost as much as an application, so it is kept for the next one.
// Threads and jobs that use the kernel at the same time each get their own.
#pragma once

#include <mutex>
#include <vector>

#include "runtime/buffer.hpp"

namespace fockspace {

class SpareBuffer {
 public:
  explicit SpareBuffer(std::size_t doubles) : doubles_(doubles) {}

  // Of one.
  std::size_t bytes() const { return doubles_ * sizeof(double); }

  // It holds zeros, or whatever the last borrower left.
  class Loan {
   public:
    explicit Loan(const SpareBuffer& lender) : lender_(lender), buffer_(lender.take()) {}
    ~Loan() { lender_.takeBack(std::move(buffer_)); }

    double* data() const { return buffer_.data(); }

   private:
    const SpareBuffer& lender_;
    mutable Buffer<double> buffer_;
  };

 private:
  Buffer<double> take() const {
    const std::lock_guard lock(mutex_);
    if (spares_.empty()) {
      // Taking one back must not allocate.
      spares_.reserve(++made_);
      return Buffer<double>(doubles_);
    }
    Buffer<double> buffer = std::move(spares_.back());
    spares_.pop_back();
    return buffer;
  }

  void takeBack(Buffer<double> buffer) const {
    const std::lock_guard lock(mutex_);
    spares_.push_back(std::move(buffer));
  }

  std::size_t doubles_;
  mutable std::mutex mutex_;
  mutable std::vector<Buffer<double>> spares_;
  mutable std::size_t made_ = 0;
};

}  // namespace fockspace
