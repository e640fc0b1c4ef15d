#include "runtime/buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "runtime/memory_account.hpp"

namespace fockspace {
namespace {

constexpr std::size_t cacheLine = 64;
constexpr std::size_t hugePage = 2 << 20;
#ifdef __SANITIZE_ADDRESS__
// AddressSanitizer guards only what comes from the heap.
constexpr std::size_t smallestMapping = 32 * hugePage;
#else
constexpr std::size_t smallestMapping = hugePage / 2;
#endif

std::size_t roundedUp(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

// Its last part stays on small pages, since a whole huge one could double the memory of a small vector.
std::size_t mappedLength(std::size_t bytes) {
  static const std::size_t page = sysconf(_SC_PAGESIZE);
  return roundedUp(bytes, page);
}

// Null if the system refuses.
void* mapOnHugePages(std::size_t bytes) {
  const std::size_t length = mappedLength(bytes);
  void* mapping = mmap(nullptr, length + hugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  const std::size_t lead = roundedUp(address, hugePage) - address;
  char* start = static_cast<char*>(mapping) + lead;
  if (lead > 0) munmap(mapping, lead);
  munmap(start + length, hugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(start, length, MADV_HUGEPAGE);
#endif
  return start;
}

void* takeFromHeap(std::size_t bytes) {
  void* memory = nullptr;
  if (posix_memalign(&memory, cacheLine, std::max<std::size_t>(bytes, 1)) != 0) return nullptr;
  return std::memset(memory, 0, bytes);
}

}  // namespace

void* allocateZeroed(std::size_t bytes) {
  MemoryAccount::charge(bytes);
  void* memory = bytes < smallestMapping ? takeFromHeap(bytes) : mapOnHugePages(bytes);
  if (memory) return memory;
  MemoryAccount::credit(bytes);
  MemoryAccount::failToAllocate(bytes);
}

void deallocate(void* memory, std::size_t bytes) noexcept {
  if (!memory) return;
  MemoryAccount::credit(bytes);
  if (bytes < smallestMapping) {
    std::free(memory);
  } else {
    munmap(memory, mappedLength(bytes));
  }
}

}  // namespace fockspace
