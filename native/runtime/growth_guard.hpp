// Watches a table whose final size is not known in advance: keeps its construction abortable, and ends it
// with OUT_OF_MEMORY before the next doubling could fail.
#pragma once

#include "runtime/context.hpp"

namespace fockspace {

class GrowthGuard {
 public:
  GrowthGuard(const Context& context, const char* purpose) : context_(context), purpose_(purpose) {}

  // Call it for each step of the work, with the bytes that the step adds.
  void add(double bytes) {
    if (++steps_ % 1024 == 0) context_.checkpoint();
    total_ += bytes;
    if (total_ < nextCheck_) return;
    context_.requireMemory(2 * total_, purpose_);
    nextCheck_ = 1.5 * total_;
  }

 private:
  const Context& context_;
  const char* purpose_;
  double total_ = 0, nextCheck_ = 1e6;
  unsigned steps_ = 0;
};

}  // namespace fockspace
