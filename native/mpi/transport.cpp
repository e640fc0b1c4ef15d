#include "mpi/transport.hpp"

#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <thread>

#include "runtime/machine.hpp"

namespace fockspace::mpi {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// MPI counts in 32 bits.
constexpr std::size_t chunkBytes = 1 << 30;

// A rank that waits for the others first asks MPI without a pause, and then a few times between naps.
constexpr auto busyWait = 5ms, longestNap = 2ms;
constexpr int testsBetweenNaps = 16, waitPerNap = 50;

template <typename Visit>
void forEachChunk(std::size_t bytes, Visit visit) {
  for (std::size_t offset = 0; offset < bytes; offset += chunkBytes) {
    visit(offset, int(std::min(chunkBytes, bytes - offset)));
  }
}

}  // namespace

const void* loadTable(const std::string& library, const char* symbol, const std::string& remedy) {
  void* loaded = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  const void* table = loaded ? dlsym(loaded, symbol) : nullptr;
  if (table && *static_cast<const int*>(table) == FOCKSPACE_MPI_VERSION) return table;
  const std::string cause = table ? "it was built for another version of fockspace" : dlerror();
  throw Error("LOAD_FAILED", "The addon of fockspace/mpi could not be loaded (" + cause + "). " + remedy);
}

template <typename... Parameters, typename... Arguments>
void Transport::call(int (*function)(Parameters...), Arguments... arguments) {
  char text[1024] = {};
  {
    const std::lock_guard lock(calling_);
    const int code = function(arguments...);
    if (code == 0) return;
    mpi_.describeError(code, text);
  }
  // MPI promises nothing after an error.
  endAll(std::string("MPI failed: ") + text);
}

Transport::Transport(const FockspaceMpi& mpi) : mpi_(mpi) {
  call(mpi_.start, &place_);
  if (!place_.allowsThreads) {
    endAll("This MPI lacks MPI_THREAD_SERIALIZED. Build fockspace/mpi with one that supports threads.");
  }
  shareNode();
}

void Transport::shareNode() {
  int rivals = place_.ranksOnNode;
#ifdef __linux__
  // A launcher that binds the ranks to different cores has divided those already.
  cpu_set_t mine;
  if (sched_getaffinity(0, sizeof mine, &mine) != 0) std::memset(&mine, 0xff, sizeof mine);
  std::vector<cpu_set_t> all(place_.ranksOnNode);
  call(mpi_.allGatherOnNode, &mine, int(sizeof mine), all.data());
  rivals = std::ranges::count_if(all, [&](cpu_set_t other) {
    CPU_AND(&other, &other, &mine);
    return CPU_COUNT(&other) > 0;
  });
#endif
  shareMachine({rivals, place_.ranksOnNode});
}

bool Transport::isDone(FockspaceRequest& request) {
  int done = 0;
  call(mpi_.test, &request, &done);
  return done;
}

// Without sleeping, since some transports move data only while they are being asked.
void Transport::complete(std::span<FockspaceRequest> requests) {
  for (FockspaceRequest& request : requests) {
    while (!isDone(request)) std::this_thread::yield();
  }
}

void Transport::exchange(std::span<const Communicator::Send> sends,
                         std::span<const Communicator::Receive> receives) {
  // All memory is taken first: nothing may throw once a transfer has begun.
  std::size_t most = 0;
  for (const auto& send : sends) most += send.bytes / chunkBytes + 1;
  for (const auto& receive : receives) most += receive.bytes / chunkBytes + 1;
  std::vector<FockspaceRequest> requests;
  requests.reserve(most);
  for (const auto& receive : receives) {
    forEachChunk(receive.bytes, [&](std::size_t offset, int bytes) {
      call(mpi_.receive, static_cast<char*>(receive.data) + offset, bytes, receive.peer,
           &requests.emplace_back());
    });
  }
  for (const auto& send : sends) {
    forEachChunk(send.bytes, [&](std::size_t offset, int bytes) {
      call(mpi_.send, static_cast<const char*>(send.data) + offset, bytes, send.peer,
           &requests.emplace_back());
    });
  }
  complete(requests);
}

void Transport::broadcast(void* data, std::size_t bytes, int root) {
  forEachChunk(bytes, [&](std::size_t offset, int length) {
    FockspaceRequest request = 0;
    call(mpi_.broadcast, static_cast<char*>(data) + offset, length, root, &request);
    complete({&request, 1});
  });
}

void Transport::allGather(const void* mine, std::size_t bytes, void* all) {
  if (bytes * place_.size <= chunkBytes) {
    FockspaceRequest request = 0;
    call(mpi_.allGather, mine, int(bytes), all, &request);
    return complete({&request, 1});
  }
  std::memcpy(static_cast<char*>(all) + bytes * place_.rank, mine, bytes);
  for (int root = 0; root < place_.size; ++root)
    broadcast(static_cast<char*>(all) + bytes * root, bytes, root);
}

void Transport::meet(const void* mine, int bytes, void* all, const Wait& wait) {
  FockspaceRequest request = 0;
  call(mpi_.allGather, mine, bytes, all, &request);
  const auto start = Clock::now();
  while (Clock::now() - start < busyWait) {
    if (isDone(request)) return;
    std::this_thread::yield();
  }
  // Naps of 2% of the time waited so far cost little, and leave the core to the ranks that still work.
  wait([&] {
    for (int attempt = 0; attempt < testsBetweenNaps; ++attempt) {
      if (isDone(request)) return true;
    }
    std::this_thread::sleep_for(std::min<Clock::duration>((Clock::now() - start) / waitPerNap, longestNap));
    return false;
  });
}

void Transport::lend(const std::function<void()>& use) {
  const std::lock_guard lock(calling_);
  use();
}

void Transport::finish() { call(mpi_.finish); }

void Transport::endAll(const std::string& message, int status) {
  if (!message.empty()) std::fprintf(stderr, "fockspace, rank %d: %s\n", place_.rank, message.c_str());
  std::fflush(nullptr);
  // If another thread stays inside MPI, the launcher learns of the failure from the exit status.
  if (calling_.try_lock_for(1s)) mpi_.abort(status);
  _exit(status);
}

}  // namespace fockspace::mpi
