// Watches a table whose final size is not known in advance: keeps its construction abortable, and ends it
// with OUT_OF_MEMORY before the next doubling could fail.
#pragma once

#include "runtime/context.hpp"

namespace fockspace {

class GrowthGuard {
 public:
  // `worker` is that of the parallel loop in which the table grows.
  GrowthGuard(const Context& context, const char* purpose, int worker = 0)
      : context_(context), purpose_(purpose), isOnJobThread_(worker == 0) {}

  // Call it for each step of the work, with the bytes that the step adds.
  void add(double bytes) {
    if (++steps_ % 1024 == 0) isOnJobThread_ ? context_.checkpoint() : context_.throwIfAborted();
    total_ += bytes;
    if (total_ < nextCheck_) return;
    context_.requireMemory(2 * total_, purpose_);
    nextCheck_ = 1.5 * total_;
  }

 private:
  const Context& context_;
  const char* purpose_;
  bool isOnJobThread_;
  double total_ = 0, nextCheck_ = 1e6;
  unsigned steps_ = 0;
};

}  // namespace fockspace
