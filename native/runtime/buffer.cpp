#include "runtime/buffer.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <new>

namespace fockspace {
namespace {

constexpr std::align_val_t cacheLine{64};
constexpr std::size_t hugePage = 2 << 20;
#ifdef __SANITIZE_ADDRESS__
// AddressSanitizer guards only what comes from the heap.
constexpr std::size_t smallestMapping = 32 * hugePage;
#else
constexpr std::size_t smallestMapping = hugePage / 2;
#endif

std::size_t wholePages(std::size_t bytes) { return (bytes + hugePage - 1) / hugePage * hugePage; }

}  // namespace

void* allocateZeroed(std::size_t bytes) {
  if (bytes < smallestMapping) return std::memset(::operator new(bytes, cacheLine), 0, bytes);
  const std::size_t length = wholePages(bytes);
  void* mapping = mmap(nullptr, length + hugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  const std::size_t lead = wholePages(address) - address;
  char* start = static_cast<char*>(mapping) + lead;
  if (lead > 0) munmap(mapping, lead);
  munmap(start + length, hugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(start, length, MADV_HUGEPAGE);
#endif
  return start;
}

void deallocate(void* memory, std::size_t bytes) noexcept {
  if (bytes < smallestMapping) {
    ::operator delete(memory, cacheLine);
  } else {
    munmap(memory, wholePages(bytes));
  }
}

}  // namespace fockspace
