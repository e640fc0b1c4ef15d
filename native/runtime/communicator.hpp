// The ranks that share one computation. Every method but rank and size is collective: all ranks call it, in
// the same order, each from its job's own thread and never from inside a parallel loop.
// A method throws RANK_MISMATCH on all ranks if their calls do not fit together, and the error of another
// rank if that one failed. So a rank may throw anywhere between two calls, provided that the work runs within
// `collectively` of lib/runtime/communicator.ts, which tells the others.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "runtime/context.hpp"
#include "runtime/resource.hpp"

namespace fockspace {

class Communicator : public Resource {
 public:
  enum class Reduction { sum, min, max };

  struct Send {
    int peer;
    const void* data;
    std::size_t bytes;
  };
  struct Receive {
    int peer;
    void* data;
    std::size_t bytes;
  };

  virtual int rank() const = 0;
  virtual int size() const = 0;

  virtual void barrier(const Context& context) const = 0;
  virtual void broadcast(const Context& context, void* data, std::size_t bytes, int root) const = 0;

  // In place. Terms are combined in the order of the ranks, so all ranks get the same bits, on every run.
  // Up to four numbers cost no more than a barrier.
  virtual void allReduce(const Context& context, std::span<double> values, Reduction reduction) const = 0;

  // Every rank gives `bytes`; `all` receives size() times as many, in the order of the ranks.
  virtual void allGather(const Context& context, const void* mine, std::size_t bytes, void* all) const = 0;

  // The k-th send from a to b fills the k-th receive of b from a, and must be as long. Empty ranges do not
  // count, a rank may be its own peer, and a rank with nothing to exchange still calls.
  virtual void exchange(const Context& context, std::span<const Send> sends,
                        std::span<const Receive> receives) const = 0;

  double sum(const Context& context, double value) const {
    allReduce(context, {&value, 1}, Reduction::sum);
    return value;
  }

  template <typename T>
  std::vector<T> allGather(const Context& context, const T& mine) const {
    std::vector<T> all(size());
    allGather(context, &mine, sizeof(T), all.data());
    return all;
  }

  // The same for lists of any lengths.
  template <typename T>
  std::vector<std::vector<T>> allGatherLists(const Context& context, std::span<const T> mine) const {
    const auto lengths = allGather(context, mine.size());
    context.requireMemory(sizeof(T) * std::accumulate(lengths.begin(), lengths.end(), 0.0),
                          "Gathering from the ranks");
    std::vector<std::vector<T>> all(size());
    std::vector<Send> sends;
    std::vector<Receive> receives;
    for (int peer = 0; peer < size(); ++peer) {
      all[peer].resize(lengths[peer]);
      sends.push_back({peer, mine.data(), mine.size_bytes()});
      receives.push_back({peer, all[peer].data(), sizeof(T) * lengths[peer]});
    }
    exchange(context, sends, receives);
    return all;
  }
};

}  // namespace fockspace
