#include "linalg/blas_scope.hpp"

#include <thread>

extern "C" {
void openblas_set_num_threads(int threads);
int openblas_get_parallel();
__attribute__((weak, visibility("default"))) void omp_set_num_threads(int threads);
}

namespace fockspace {
namespace {

// OpenMP keeps the count for each thread, and not every OpenBLAS passes it on.
bool holdToOneThread() {
  static std::once_flag once;
  std::call_once(once, openblas_set_num_threads, 1);
  if (omp_set_num_threads) omp_set_num_threads(1);
  return true;
}

std::mutex turns;

}  // namespace

BlasScope::BlasScope(const Context& context) : turn_(turns, std::defer_lock) {
  [[maybe_unused]] thread_local const bool isHeld = holdToOneThread();
  if (openblas_get_parallel() != 0 || turn_.try_lock()) return;
  context.waitUntil([this] {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    return turn_.try_lock();
  });
}

}  // namespace fockspace
