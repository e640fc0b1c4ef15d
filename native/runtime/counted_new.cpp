// The addon's own operator new and delete, which put every allocation of a job on its MemoryAccount.
// cmake/exports.map keeps them from the rest of the process. It does not serve macOS, and AddressSanitizer
// has its own, so there only Buffers and reservations are counted.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)

#include <malloc.h>

#include <cstdlib>
#include <new>

#include "runtime/memory_account.hpp"

using fockspace::MemoryAccount;

namespace {

// Setting up a small problem makes some ten thousand short-lived lists, and malloc's own cache holds seven
// of a size. So each thread keeps the small blocks that it frees, and they stay on the account meanwhile.
constexpr std::size_t granule = 16, leastBlock = 24, sizeClasses = 32, mostKeptBytes = 128 << 10;

// The blocks of a class hold at least this much, which is just what those of glibc do.
constexpr std::size_t bytesOfClass(std::size_t sizeClass) { return leastBlock + granule * sizeClass; }

struct FreeBlock {
  FreeBlock* next;
};

struct KeptBlocks {
  FreeBlock* lists[sizeClasses];
  std::size_t room;
  bool wasOpened;
};
thread_local KeptBlocks kept{};

// Apart from the lists, since a destructor would make every access to them slower.
struct Janitor {
  Janitor() { kept.room = mostKeptBytes; }
  ~Janitor() {
    kept.room = 0;
    for (FreeBlock*& list : kept.lists) {
      while (list) std::free(std::exchange(list, list->next));
    }
  }
};

void* takeKept(std::size_t bytes) {
  if (bytes > bytesOfClass(sizeClasses - 1)) return nullptr;
  const std::size_t sizeClass = bytes <= leastBlock ? 0 : (bytes - leastBlock + granule - 1) / granule;
  KeptBlocks& own = kept;
  FreeBlock* block = own.lists[sizeClass];
  if (!block) return nullptr;
  own.lists[sizeClass] = block->next;
  own.room += bytesOfClass(sizeClass);
  return block;
}

bool keep(void* memory, std::size_t bytes) {
  if (bytes < leastBlock || bytes > bytesOfClass(sizeClasses - 1)) return false;
  const std::size_t sizeClass = (bytes - leastBlock) / granule;
  KeptBlocks& own = kept;
  if (own.room < bytesOfClass(sizeClass)) {
    if (!std::exchange(own.wasOpened, true)) thread_local Janitor janitor;
    return false;
  }
  own.room -= bytesOfClass(sizeClass);
  own.lists[sizeClass] = new (memory) FreeBlock{own.lists[sizeClass]};
  return true;
}

}  // namespace

void* operator new(std::size_t bytes) {
  if (void* block = takeKept(bytes)) return block;
  void* memory = std::malloc(bytes > 0 ? bytes : 1);
  if (!memory) MemoryAccount::failToAllocate(bytes);
  if (!MemoryAccount::isCounting()) return memory;
  // Only the size that malloc chose is known again in delete. Its pages are untouched so far.
  try {
    MemoryAccount::charge(malloc_usable_size(memory));
  } catch (...) {
    std::free(memory);
    throw;
  }
  return memory;
}

void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  try {
    return operator new(bytes);
  } catch (...) {
    return nullptr;
  }
}

void operator delete(void* memory) noexcept {
  if (!memory) return;
  const std::size_t bytes = malloc_usable_size(memory);
  if (keep(memory, bytes)) return;
  MemoryAccount::credit(bytes);
  std::free(memory);
}

void* operator new[](std::size_t bytes) { return operator new(bytes); }
void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }
void operator delete[](void* memory) noexcept { operator delete(memory); }
void operator delete[](void* memory, std::size_t) noexcept { operator delete(memory); }

#endif
