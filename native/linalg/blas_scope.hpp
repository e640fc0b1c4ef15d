// Hold one of these around every call of BLAS, LAPACK or ARPACK, and around nothing else that can wait.
// It keeps OpenBLAS to the calling thread, since ours is the only pool. OpenBLAS's serial flavour shares its
// buffers without a lock, so with that flavour the callers also take turns. They do so too where a ulimit
// leaves no room for a buffer each.
#pragma once

#include <mutex>

#include "runtime/context.hpp"

namespace fockspace {

class BlasScope {
 public:
  explicit BlasScope(const Context& context);

  static bool takesTurns();

 private:
  std::unique_lock<std::mutex> turn_;
};

}  // namespace fockspace
