// Moves bytes through the MPI of mpi-addon/: any number of them, by chunks, and never from two threads at
// once. It checks nothing, so a transfer must be known to have its counterparts.
#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <string>

#include "mpi/tables.h"
#include "runtime/communicator.hpp"

namespace fockspace::mpi {

// The table `symbol` of a library of mpi-addon/. Throws LOAD_FAILED, with `remedy` in the message.
const void* loadTable(const std::string& library, const char* symbol, const std::string& remedy);

class Transport {
 public:
  // Calls its argument until that returns true, and does not throw: a transfer cannot be taken back.
  using Wait = std::function<void(const std::function<bool()>& isDone)>;

  // Starts MPI, and divides the cores and the memory among the ranks of this node.
  explicit Transport(const FockspaceMpi& mpi);

  const FockspacePlace& place() const { return place_; }

  void exchange(std::span<const Communicator::Send> sends, std::span<const Communicator::Receive> receives);
  void broadcast(void* data, std::size_t bytes, int root);
  void allGather(const void* mine, std::size_t bytes, void* all);
  // An all-gather of a few bytes, for which the other ranks may be long in coming.
  void meet(const void* mine, int bytes, void* all, const Wait& wait);
  // For a library that calls MPI itself.
  void lend(const std::function<void()>& use);

  // Only the thread that started MPI may finish it.
  void finish();
  // Prints the message, unless it is empty, and ends every rank.
  [[noreturn]] void endAll(const std::string& message, int status = 1);

 private:
  template <typename... Parameters, typename... Arguments>
  void call(int (*function)(Parameters...), Arguments... arguments);
  bool isDone(FockspaceRequest& request);
  void complete(std::span<FockspaceRequest> requests);
  void shareNode();

  const FockspaceMpi& mpi_;
  FockspacePlace place_{};
  std::timed_mutex calling_;
};

}  // namespace fockspace::mpi
