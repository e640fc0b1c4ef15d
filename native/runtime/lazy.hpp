// A table that the first job to need it builds, and that later jobs share.
#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>

#include "runtime/context.hpp"

namespace fockspace {

template <typename T>
class Lazy {
 public:
  // If `build` throws, as on an abort, the next caller builds.
  template <typename Build>
  std::shared_ptr<const T> get(const Context& context, Build build) const {
    while (!isReady_) {
      if (isClaimed_.exchange(true)) {
        context.waitUntil([this] { return waitBriefly(); });
        continue;
      }
      try {
        value_ = build();
        isReady_ = true;
      } catch (...) {
        isClaimed_ = false;
        throw;
      }
      built_.notify_all();
    }
    return value_;
  }

  // Null until built.
  const T* peek() const { return isReady_ ? value_.get() : nullptr; }

 private:
  bool waitBriefly() const {
    std::unique_lock lock(mutex_);
    return built_.wait_for(lock, std::chrono::milliseconds(2), [this] { return isReady_ || !isClaimed_; });
  }

  mutable std::mutex mutex_;
  mutable std::condition_variable built_;
  mutable std::atomic<bool> isClaimed_{false}, isReady_{false};
  mutable std::shared_ptr<const T> value_;
};

}  // namespace fockspace
