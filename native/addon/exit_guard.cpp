#include "addon/exit_guard.hpp"

#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <unordered_set>

#include "runtime/error.hpp"

namespace fockspace::addon {
namespace {

struct RunningJobs {
  std::mutex mutex;
  std::condition_variable ended;
  std::unordered_set<std::atomic<bool>*> abortFlags;
  bool isExiting = false;

  bool stopWithin(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex);
    isExiting = true;
    for (auto* aborted : abortFlags) *aborted = true;
    return ended.wait_for(lock, patience, [&] { return abortFlags.empty(); });
  }
};

RunningJobs& runningJobs() {
  static RunningJobs& jobs = *[] {
#ifdef __GLIBC__
    // A LAPACK call cannot be aborted. Rather than wait for it, skip the destructors.
    const auto stop = [](int status, void*) {
      if (runningJobs().stopWithin(std::chrono::milliseconds(200))) return;
      std::fflush(nullptr);
      _exit(status);
    };
    on_exit(stop, nullptr);
#else
    std::atexit([] { runningJobs().stopWithin(std::chrono::hours(1)); });
#endif
    return new RunningJobs;
  }();
  return jobs;
}

}  // namespace

ExitGuard::ExitGuard(std::atomic<bool>& aborted) : aborted_(aborted) {
  RunningJobs& jobs = runningJobs();
  std::lock_guard lock(jobs.mutex);
  if (jobs.isExiting) throw Aborted();
  jobs.abortFlags.insert(&aborted_);
}

ExitGuard::~ExitGuard() {
  RunningJobs& jobs = runningJobs();
  std::lock_guard lock(jobs.mutex);
  jobs.abortFlags.erase(&aborted_);
  jobs.ended.notify_all();
}

}  // namespace fockspace::addon
