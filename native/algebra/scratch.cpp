#include "algebra/scratch.hpp"

#include <cstdint>

#include "runtime/buffer.hpp"

namespace fockspace::algebra {
namespace {

#ifdef __SANITIZE_ADDRESS__
// AddressSanitizer sees no bounds within an arena.
constexpr std::size_t arenaBytes = 0;
#else
constexpr std::size_t arenaBytes = 16 << 20;
#endif

constexpr std::size_t alignment = 16;

struct Arena {
  Buffer<std::byte> memory{arenaBytes};  // costs nothing until touched
  std::size_t used = 0, loans = 0;
};

thread_local Arena arena;

}  // namespace

void* takeScratch(std::size_t bytes) {
  Arena& own = arena;
  if (bytes >= own.memory.size() - own.used) return allocateZeroed(bytes);
  ++own.loans;
  void* const loan = own.memory.data() + own.used;
  own.used = (own.used + bytes + alignment - 1) / alignment * alignment;
  return loan;
}

void returnScratch(void* memory, std::size_t bytes) noexcept {
  Arena& own = arena;
  if (std::uintptr_t(memory) - std::uintptr_t(own.memory.data()) >= own.memory.size()) {
    return deallocate(memory, bytes);
  }
  if (--own.loans == 0) own.used = 0;
}

}  // namespace fockspace::algebra
