// The addon's own operator new and delete, which put every allocation of a job on its MemoryAccount.
// cmake/exports.map keeps them from the rest of the process. It does not serve macOS, and AddressSanitizer
// has its own, so there only Buffers and reservations are counted.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)

#include <malloc.h>

#include <cstdlib>
#include <new>

#include "runtime/memory_account.hpp"

using fockspace::MemoryAccount;

void* operator new(std::size_t bytes) {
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
  if (memory && MemoryAccount::isCounting()) MemoryAccount::credit(malloc_usable_size(memory));
  std::free(memory);
}

void* operator new[](std::size_t bytes) { return operator new(bytes); }
void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }
void operator delete[](void* memory) noexcept { operator delete(memory); }
void operator delete[](void* memory, std::size_t) noexcept { operator delete(memory); }

#endif
