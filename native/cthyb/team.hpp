// All walkers of a run, dealt out to the ranks and their threads. Each has its own random numbers and its own
// sums, which are only ever added in the order of the walkers. So it does not matter who ran which.
#pragma once

#include <chrono>

#include "cthyb/walker.hpp"
#include "runtime/communicator.hpp"

namespace fockspace::cthyb {

class Team {
 public:
  // `comm` may be null.
  Team(const WalkerSource& source, const Budget& budget, std::chrono::steady_clock::time_point start,
       const Communicator* comm, const Context& context);

  int size() const { return size_; }

  // Each walker runs this many cycles, and then fills its row, of `width` zeros. All ranks get all rows.
  std::vector<double> run(std::size_t cycles, const Tuning& tuning, Progress progress, std::size_t width,
                          const std::function<void(Walker&, double*)>& fill);

  void startMeasuring(const Layout& layout, const TimeBins& timeBins);

  // Both are the same on all ranks: the time since the start, and what a cycle of all walkers took in the
  // last run.
  double seconds() const { return times_[0]; }
  double secondsPerCycle() const { return times_[1]; }

 private:
  const Communicator* comm_;
  const Context& context_;
  std::chrono::steady_clock::time_point start_;
  int size_, rank_, ranks_;
  std::vector<std::unique_ptr<Walker>> walkers_;  // rank_, rank_ + ranks_, ...
  double times_[2] = {0, 0};
};

}  // namespace fockspace::cthyb
