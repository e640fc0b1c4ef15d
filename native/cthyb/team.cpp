#include "cthyb/team.hpp"

#include <bit>

namespace fockspace::cthyb {
namespace {

using Clock = std::chrono::steady_clock;

// Fewer would not show by their scatter that they are stuck.
constexpr int fewestWalkers = 16;

double secondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// A number of cycles fixes the walkers, so that the digits do not depend on the threads: as many as keep the
// warm-up, which each needs, a small part. Otherwise every thread gets equally many.
int walkersFor(const Budget& budget, int threads) {
  if (!std::isfinite(budget.cycles) || std::isfinite(budget.seconds))
    return (fewestWalkers + threads - 1) / threads * threads;
  return int(std::bit_floor(unsigned(std::clamp<double>(budget.cycles / 8192, fewestWalkers, 256))));
}

}  // namespace

Team::Team(const WalkerSource& source, const Budget& budget, Clock::time_point start,
           const Communicator* comm, const Context& context)
    : comm_(comm),
      context_(context),
      start_(start),
      rank_(comm ? comm->rank() : 0),
      ranks_(comm ? comm->size() : 1) {
  size_ = walkersFor(budget, comm ? int(comm->sum(context, context.threads())) : context.threads());
  const std::uint64_t key =
      scramble(scramble(std::uint64_t(std::int64_t(budget.seed)) + 1) + std::uint64_t(budget.stream));
  for (int walker = rank_; walker < size_; walker += ranks_)
    walkers_.push_back(source.newWalker(key + walker));
}

std::vector<double> Team::run(std::size_t cycles, const Tuning& tuning, Progress progress, std::size_t width,
                              const std::function<void(Walker&, double*)>& fill) {
  constexpr double secondsPerTask = 0.008;
  const auto start = Clock::now();
  const double tasksPerThread = std::max(1.0, double(walkers_.size()) / context_.threads());
  std::vector<double> rows(size_ * width);
  double pace = secondsPerCycle();
  for (std::size_t done = 0; done < cycles;) {
    const double affordable = pace > 0 ? secondsPerTask * tasksPerThread / pace : 1;
    const std::size_t rounds = std::size_t(std::ceil((cycles - done) / std::max(1.0, affordable)));
    const std::size_t share = (cycles - done) / rounds;
    done += share;
    context_.parallelFor(walkers_.size(), [&](std::size_t k, int) {
      walkers_[k]->run(share, tuning, context_);
      if (done == cycles) fill(*walkers_[k], &rows[(rank_ + k * ranks_) * width]);
    });
    pace = secondsSince(start) / double(done);
    progress.iteration += share * size_;
    context_.report(progress);
  }
  times_[0] = secondsSince(start_);
  times_[1] = pace;
  if (comm_) {
    comm_->allReduce(context_, rows, Communicator::Reduction::sum);
    comm_->allReduce(context_, times_, Communicator::Reduction::max);
  }
  return rows;
}

void Team::startMeasuring(const Layout& layout, const TimeBins& timeBins) {
  for (const auto& walker : walkers_) walker->startMeasuring(layout, timeBins);
}

}  // namespace fockspace::cthyb
