#include "solvers/side_by_side.hpp"

#include <exception>

namespace fockspace {

void runSideBySide(std::size_t pieces, const Context& context,
                   const std::function<void(std::size_t, const Context&)>& body) {
  struct Outcome {
    std::vector<Progress> reports;
    std::exception_ptr failure;
  };
  std::vector<Outcome> outcomes(pieces);
  const double memoryLimit = context.memory().spare(0) / pieces;
  // A job on the JavaScript thread learns only through its own thread that it is to stop.
  std::atomic<bool> isStopped = false;
  context.parallelFor(pieces, [&](std::size_t piece, int worker) {
    Outcome& outcome = outcomes[piece];
    Context::Caller caller;
    caller.aborted = &isStopped;
    caller.onProgress = [&](const Progress& progress) { outcome.reports.push_back(progress); };
    caller.poll = [&] {
      if (worker == 0) context.checkpoint();
      context.throwIfAborted();
    };
    try {
      body(piece, Context(1, memoryLimit, std::move(caller)));
    } catch (const Aborted&) {
      isStopped = true;
      throw;
    } catch (const Error&) {
      outcome.failure = std::current_exception();
    }
  });
  for (const Outcome& outcome : outcomes) {
    for (const Progress& progress : outcome.reports) context.report(progress);
    if (outcome.failure) std::rethrow_exception(outcome.failure);
  }
}

void runForEachBasis(const std::vector<std::size_t>& dimensions, const Context& context,
                     const std::function<void(std::size_t, const Context&)>& body) {
  // Up to here, a sweep over a vector is a single task for the pool.
  constexpr std::size_t largestUnshared = 16384, mostTogether = 16;
  constexpr double roomForPiece = 256e6;
  const std::size_t most = std::min<double>(mostTogether, context.memory().spare(0) / roomForPiece);
  for (std::size_t first = 0; first < dimensions.size();) {
    std::size_t count = 0;
    while (count < most && first + count < dimensions.size() && dimensions[first + count] <= largestUnshared)
      ++count;
    if (count > 1) {
      runSideBySide(count, context, [&](std::size_t k, const Context& own) { body(first + k, own); });
    } else {
      body(first, context);
    }
    first += std::max<std::size_t>(count, 1);
  }
}

void runOnOneThread(const Context& context, const std::function<void(const Context&)>& body) {
  Context::Caller caller;
  caller.onProgress = [&](const Progress& progress) { context.report(progress); };
  caller.poll = [&] { context.checkpoint(); };
  body(Context(1, context.memory().spare(0), std::move(caller)));
}

}  // namespace fockspace
