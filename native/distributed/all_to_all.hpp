// Sends each rank a list of its own, whose length it does not know in advance.
#pragma once

#include "runtime/communicator.hpp"

namespace fockspace {

// Both the argument and the result are by peer.
template <typename T>
std::vector<std::vector<T>> allToAll(const std::vector<std::vector<T>>& outgoing, const Communicator& comm,
                                     const Context& context) {
  static_assert(std::is_trivially_copyable_v<T>);
  std::vector<std::size_t> sent(comm.size()), expected(comm.size());
  std::vector<Communicator::Send> sends;
  std::vector<Communicator::Receive> receives;
  for (int peer = 0; peer < comm.size(); ++peer) {
    sent[peer] = outgoing[peer].size();
    sends.push_back({peer, &sent[peer], sizeof(std::size_t)});
    receives.push_back({peer, &expected[peer], sizeof(std::size_t)});
  }
  comm.exchange(context, sends, receives);
  context.requireMemory(std::accumulate(expected.begin(), expected.end(), 0.0) * sizeof(T),
                        "An exchange between the ranks");
  std::vector<std::vector<T>> incoming(comm.size());
  for (int peer = 0; peer < comm.size(); ++peer) {
    incoming[peer].resize(expected[peer]);
    sends[peer] = {peer, outgoing[peer].data(), sent[peer] * sizeof(T)};
    receives[peer] = {peer, incoming[peer].data(), expected[peer] * sizeof(T)};
  }
  comm.exchange(context, sends, receives);
  return incoming;
}

}  // namespace fockspace
