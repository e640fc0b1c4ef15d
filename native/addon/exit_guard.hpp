// process.exit() runs the destructors of every library while background jobs still use them. While an
// ExitGuard lives, exiting first aborts its job and waits for it.
#pragma once

#include <atomic>

namespace fockspace::addon {

class ExitGuard {
 public:
  explicit ExitGuard(std::atomic<bool>& aborted);
  ExitGuard(const ExitGuard&) = delete;
  ~ExitGuard();

 private:
  std::atomic<bool>& aborted_;
};

}  // namespace fockspace::addon
