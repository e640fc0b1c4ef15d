// The memory limit: the seconds that y = x + b y takes. Usage: vector_update <length> <threads>
#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>

int main(int, char** arguments) {
  const long length = std::atol(arguments[1]), hugePage = 2 << 20;
  const int threads = std::atoi(arguments[2]);
  const long bytes = (16 * length / hugePage + 1) * hugePage;
  double* x = static_cast<double*>(std::aligned_alloc(hugePage, bytes));
  double* y = x + length;
#ifdef MADV_HUGEPAGE
  madvise(x, bytes, MADV_HUGEPAGE);
#endif
  std::fill_n(x, 2 * length, 1.0);
  double best = 1e9;
  for (int round = 0; round < 20; ++round) {
    const auto start = std::chrono::steady_clock::now();
#pragma omp parallel for simd num_threads(threads)
    for (long i = 0; i < length; ++i) y[i] = x[i] + 0.5 * y[i];
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%g\n", best);
  return y[0] > 0 ? 0 : 1;
}
