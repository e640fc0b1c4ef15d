// What one job may use (threads, memory) and how it stays in touch with its caller (abort, progress).
// Every function that can take long or allocate much takes a Context. Only the job's own thread may call its
// methods, other than throwIfAborted and requireMemory. In a parallel loop, that thread is worker 0.
// While a Context lives, what its thread and its loops allocate goes on its account.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "runtime/cores.hpp"
#include "runtime/error.hpp"
#include "runtime/memory_account.hpp"

namespace fockspace {

struct Progress {
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  const char* stage;
  std::size_t iteration;
  double energy = unknown;
  double residual = unknown;
  double converged = unknown;  // how many of the wanted eigenvalues
};

class Context {
 public:
  struct Caller {
    const std::atomic<bool>* aborted = nullptr;
    std::function<void(const Progress&)> onProgress;
    std::function<void()> poll;  // run now and then; may throw Aborted
    bool isBackground = false;   // a background job waits for a core; any other runs at once
  };

  // threads = 0: every usable core. An infinite memoryLimit: what the process may use.
  Context(int threads, double memoryLimit, Caller caller);
  Context(const Context&) = delete;
  ~Context();

  int threads() const { return threads_; }
  bool isBackground() const { return caller_.isBackground; }

  // Throws Aborted if the caller has left, and lets waiting jobs have a turn. Call it every few milliseconds.
  void checkpoint() const;
  void throwIfAborted() const {
    if (isAborted()) throw Aborted();
    memory_.throwIfOverdrawn();
  }
  void report(const Progress& progress) const;

  // Sleeps in `wait`, which returns within a few milliseconds, until it returns true. The core goes to other
  // jobs meanwhile, and an abort ends the wait.
  void waitUntil(const std::function<bool()>& wait) const;

  // body(task, worker) for every task, with worker < threads(). Tasks should take well under 10 ms each.
  void parallelFor(std::size_t tasks, const cores::LoopBody& body) const;

  // Σ body(task, worker), added in the order of the tasks so that it does not depend on the threads.
  template <typename Body>
  double parallelSum(std::size_t tasks, Body body) const {
    std::vector<double> parts(tasks);
    parallelFor(tasks, [&](std::size_t task, int worker) { parts[task] = body(task, worker); });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  // body(begin, end) over [0, size) in ranges of `grain`.
  template <typename Body>
  void parallelRanges(std::size_t size, std::size_t grain, Body body) const {
    parallelFor((size + grain - 1) / grain,
                [&](std::size_t task, int) { body(task * grain, std::min(size, (task + 1) * grain)); });
  }

  MemoryAccount& memory() const { return memory_; }
  // Short for the two commonest methods of the account.
  void requireMemory(double bytes, const std::string& purpose) const { memory_.require(bytes, purpose); }
  Reservation reserve(double bytes, const std::string& purpose) const {
    return memory_.reserve(bytes, purpose);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool isAborted() const { return caller_.aborted && caller_.aborted->load(std::memory_order_relaxed); }
  void takeCore() const;
  void giveUpCore() const;

  int threads_;
  mutable MemoryAccount memory_;
  MemoryAccount::Scope counting_{memory_};
  Caller caller_;
  mutable bool holdsCore_ = false;
  mutable Clock::time_point turnStart_ = Clock::now();
};

}  // namespace fockspace
