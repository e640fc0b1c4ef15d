#include "arpack/lock.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>

namespace fockspace::arpack {
namespace {

struct Queue {
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<const Lock*> locks;  // the first is the holder
};

// Never destroyed: a job may still wait in it while the process exits.
Queue& queue() {
  static Queue& instance = *new Queue;
  return instance;
}

}  // namespace

Lock::Lock(std::thread::id callerThread, const Context& context) : callerThread_(callerThread) {
  {
    const std::lock_guard guard(queue().mutex);
    auto& locks = queue().locks;
    // A synchronous solve goes ahead of the waiting jobs that would call back to its thread.
    const bool isSynchronous = callerThread_ == std::this_thread::get_id();
    const auto needsThisThread = [&](const Lock* other) {
      return isSynchronous && other->callerThread_ == callerThread_;
    };
    const auto place = std::ranges::find_if(locks, needsThisThread);
    if (place == locks.begin() && !locks.empty()) {
      throw Error("SOLVER_BUSY",
                  "ARPACK runs one solve at a time, and the present one needs this thread for its callbacks. "
                  "Use the asynchronous form, which waits its turn, or start after that solve has ended.");
    }
    locks.insert(place, this);
    if (locks.size() == 1) return;
  }
  try {
    context.waitUntil([this] { return waitBriefly(); });
  } catch (...) {
    leave();
    throw;
  }
}

Lock::~Lock() { leave(); }

bool Lock::waitBriefly() {
  std::unique_lock guard(queue().mutex);
  return queue().changed.wait_for(guard, std::chrono::milliseconds(5),
                                  [this] { return queue().locks.front() == this; });
}

void Lock::leave() {
  const std::lock_guard guard(queue().mutex);
  std::erase(queue().locks, this);
  queue().changed.notify_all();
}

}  // namespace fockspace::arpack
