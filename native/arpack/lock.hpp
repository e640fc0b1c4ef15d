// ARPACK keeps the state of an iteration in variables that the whole process shares, so one iteration runs at
// a time. Jobs wait for it in order of arrival, without a core, and can be aborted meanwhile.
#pragma once

#include <thread>

#include "runtime/context.hpp"

namespace fockspace::arpack {

class Lock {
 public:
  // `callerThread` is the thread without which the holder cannot go on, if there is one. That thread never
  // waits for this holder: it gets SOLVER_BUSY.
  Lock(std::thread::id callerThread, const Context& context);
  Lock(const Lock&) = delete;
  ~Lock();

 private:
  bool waitBriefly();
  void leave();

  std::thread::id callerThread_;
};

}  // namespace fockspace::arpack
