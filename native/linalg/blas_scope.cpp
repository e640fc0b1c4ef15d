#include "linalg/blas_scope.hpp"

#include <thread>

#include "linalg/lapack.hpp"
#include "runtime/machine.hpp"

extern "C" {
void openblas_set_num_threads(int threads);
int openblas_get_parallel();
__attribute__((weak, visibility("default"))) void omp_set_num_threads(int threads);

// The bundled OpenBLAS is linked to call this at load, where it would map a buffer for every core.
int __wrap_blas_thread_init() { return 0; }
}

namespace fockspace {
namespace {

// OpenBLAS maps this much for each of its concurrent callers, keeps it, and retries forever if it is refused.
constexpr double bufferBytes = 129 << 20;

// Maps the buffer that OpenBLAS sets aside for its one thread, and that of the first caller.
bool start() {
  if (mappableMemory() < 2 * bufferBytes) {
    throw Error("OUT_OF_MEMORY", "OpenBLAS needs to map " + formatBytes(2 * bufferBytes) +
                                     " of memory, but ulimit leaves only " +
                                     formatBytes(std::max(0.0, mappableMemory())) +
                                     ". Raise ulimit -v or -d.");
  }
  openblas_set_num_threads(1);
  double matrix = 1;
  int pivot = 0, info = 0;
  lapack::dgetrf_(1, 1, &matrix, 1, &pivot, info);
  return true;
}

// OpenMP keeps the count for each thread, and not every OpenBLAS passes it on.
bool holdToOneThread() {
  [[maybe_unused]] static const bool hasStarted = start();
  if (omp_set_num_threads) omp_set_num_threads(1);
  return true;
}

std::mutex turns;

}  // namespace

bool BlasScope::takesTurns() {
  // Under a ulimit, the buffers of all cores may take half of what is left.
  static const bool mustShare =
      openblas_get_parallel() == 0 || mappableMemory() < 2 * (usableCores() + 2) * bufferBytes;
  return mustShare;
}

BlasScope::BlasScope(const Context& context) : turn_(turns, std::defer_lock) {
  [[maybe_unused]] thread_local const bool isHeld = holdToOneThread();
  if (!takesTurns() || turn_.try_lock()) return;
  context.waitUntil([this] {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    return turn_.try_lock();
  });
}

}  // namespace fockspace
