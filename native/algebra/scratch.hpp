// Memory for the span of one operation. Fresh pages cost more than the algebra that fills them, so each
// thread keeps a few megabytes and hands them out again once everything in them has been given back.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace fockspace::algebra {

void* takeScratch(std::size_t bytes);
void returnScratch(void* memory, std::size_t bytes) noexcept;

template <typename T>
struct ScratchAllocator {
  using value_type = T;

  ScratchAllocator() = default;
  template <typename U>
  ScratchAllocator(const ScratchAllocator<U>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(takeScratch(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { returnScratch(memory, count * sizeof(T)); }

  template <typename U>
  void construct(U* place) {
    new (place) U;
  }

  bool operator==(const ScratchAllocator&) const = default;
};

// Must not outlive the operation, nor pass to another thread. Numbers start uninitialized unless given a
// value.
template <typename T>
using Scratch = std::vector<T, ScratchAllocator<T>>;

}  // namespace fockspace::algebra
