#include "runtime/cores.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "runtime/machine.hpp"

namespace fockspace::cores {
namespace {

using namespace std::chrono_literals;

// A solver starts its next loop within microseconds, and waking a sleeping thread takes far longer.
template <typename Condition>
bool spinUntil(Condition isMet) {
  const auto deadline = std::chrono::steady_clock::now() + 300us;
  while (!isMet()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
  return true;
}

// Each worker starts on its own run of tasks, so that from loop to loop the same data meets the same cache.
// It then helps with the runs of the others.
struct Loop {
  struct alignas(64) Run {
    std::atomic<std::size_t> next;
    std::size_t end;
  };

  Loop(std::size_t tasks, int threads, const LoopBody& body) : body(body), runs(threads) {
    for (int worker = threads; worker-- > 0;) {
      runs[worker].next = tasks * worker / threads;
      runs[worker].end = tasks * (worker + 1) / threads;
      if (worker > 0) freeWorkers.push_back(worker);
    }
  }

  template <typename KeepGoing>
  void work(int worker, KeepGoing keepGoing) {
    try {
      for (std::size_t k = 0; k < runs.size(); ++k) {
        Run& run = runs[(worker + k) % runs.size()];
        for (std::size_t task; (task = run.next++) < run.end;) {
          body(task, worker);
          if (!keepGoing()) return;
        }
      }
    } catch (...) {
      for (Run& run : runs) run.next = run.end;
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }

  bool hasTasksLeft() const {
    return std::ranges::any_of(runs, [](const Run& run) { return run.next < run.end; });
  }

  const LoopBody& body;
  std::vector<Run> runs;
  std::vector<int> freeWorkers;
  std::atomic<int> helpers{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
};

class Pool {
 public:
  bool acquire(const std::function<bool()>& giveUp) {
    std::unique_lock lock(mutex_);
    const char ticket = 0;
    queue_.push_back(&ticket);
    ++waiting_;
    const auto isMyTurn = [&] { return queue_.front() == &ticket && busy_ < usableCores(); };
    while (!isMyTurn() && !giveUp()) coreFreed_.wait_for(lock, 10ms);
    const bool acquired = isMyTurn();
    busy_ += acquired;
    std::erase(queue_, &ticket);
    if (--waiting_ > 0) coreFreed_.notify_all();
    return acquired;
  }

  void release() {
    std::lock_guard lock(mutex_);
    freeCore();
    if (!loops_.empty()) loopOpened_.notify_one();
  }

  bool othersAreWaiting() const { return waiting_.load(std::memory_order_relaxed) > 0; }

  void open(Loop& loop) {
    std::lock_guard lock(mutex_);
    try {
      for (; helperCount_ < loop.freeWorkers.size(); ++helperCount_) std::thread([this] { help(); }).detach();
    } catch (const std::system_error&) {
      // The system allows no more threads; those that exist do the work.
    }
    loops_.push_back(&loop);
    ++opened_;
    loopOpened_.notify_all();
  }

  void close(Loop& loop) {
    {
      std::lock_guard lock(mutex_);
      std::erase(loops_, &loop);
    }
    if (spinUntil([&] { return loop.helpers == 0; })) return;
    std::unique_lock lock(mutex_);
    helperLeft_.wait(lock, [&] { return loop.helpers == 0; });
  }

 private:
  void freeCore() {
    --busy_;
    if (waiting_ > 0) coreFreed_.notify_all();
  }

  Loop* loopToHelp() const {
    if (busy_ >= usableCores() || waiting_ > 0) return nullptr;
    for (Loop* loop : loops_) {
      if (!loop->freeWorkers.empty() && loop->hasTasksLeft()) return loop;
    }
    return nullptr;
  }

  [[noreturn]] void help() {
    std::unique_lock lock(mutex_);
    for (;;) {
      Loop* loop = nullptr;
      loopOpened_.wait(lock, [&] { return (loop = loopToHelp()) != nullptr; });
      const int worker = loop->freeWorkers.back();
      loop->freeWorkers.pop_back();
      ++loop->helpers;
      ++busy_;
      lock.unlock();
      loop->work(worker, [&] { return !othersAreWaiting(); });
      lock.lock();
      loop->freeWorkers.push_back(worker);
      --loop->helpers;  // the loop's owner may destroy it from here on
      helperLeft_.notify_all();
      freeCore();
      if (loopToHelp()) continue;
      const unsigned seen = opened_;
      lock.unlock();
      spinUntil([&] { return opened_ != seen || othersAreWaiting(); });
      if (!spinUntil([&] { return lock.try_lock(); })) lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable coreFreed_, loopOpened_, helperLeft_;
  std::deque<const char*> queue_;
  std::vector<Loop*> loops_;
  std::atomic<int> waiting_{0};
  std::atomic<unsigned> opened_{0};
  int busy_ = 0;
  std::size_t helperCount_ = 0;
};

// Never destroyed: its threads outlive every static destructor.
Pool& pool() {
  static Pool& instance = *new Pool;
  return instance;
}

}  // namespace

bool acquire(const std::function<bool()>& giveUp) { return pool().acquire(giveUp); }
void release() { pool().release(); }
bool othersAreWaiting() { return pool().othersAreWaiting(); }

void runLoop(std::size_t tasks, int threads, const LoopBody& body,
             const std::function<void()>& betweenTasks) {
  const int workers = int(std::min<std::size_t>(threads, tasks));
  Loop loop(tasks, workers, body);
  if (workers > 1) pool().open(loop);
  loop.work(0, [&] {
    betweenTasks();
    return true;
  });
  if (workers > 1) pool().close(loop);
  if (loop.failed) std::rethrow_exception(loop.failure);
}

}  // namespace fockspace::cores
