// Lets the factored kernel read any row of a symmetric vector, as a kept row with its columns rearranged.
#pragma once

#include <map>
#include <mutex>

#include "basis/half_images.hpp"
#include "kernels/table_store.hpp"
#include "runtime/lazy.hpp"

namespace fockspace {

// A row of `block` is factor × the row of x at `offset`, with its columns rearranged if there is a number for
// that.
struct RowSource {
  std::size_t block, offset;
  Complex factor = 1;
  std::optional<std::uint32_t> rearrangement = {};
};

class RowImages {
 public:
  // `parts` is the number of doubles of an element.
  RowImages(const HalfImages& images, std::size_t parts, std::size_t lanes);

  // While the kernel is planned, from any thread.
  std::optional<RowSource> find(State row) const;

  // By block: whether `find` has led there.
  const std::vector<bool>& readBlocks() const { return isRead_; }
  std::size_t bytes() const;

  // For one application, by the numbers that `find` gave.
  template <typename Real>
  const simd::Rearrangement* rearrangements(const Context& context) const;

 private:
  struct Windows {
    std::vector<simd::Rearrangement> rearrangements;
    std::vector<std::vector<simd::Window>> tables;
    std::size_t bytes = 0;
  };

  std::optional<std::uint32_t> numberFor(std::size_t element, std::size_t block) const;
  std::shared_ptr<const Windows> findWindows(std::size_t wordsPerNumber, const Context& context) const;

  const HalfImages& images_;
  std::size_t parts_, lanes_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::size_t, std::size_t>, std::optional<std::uint32_t>> numbers_;
  mutable std::vector<simd::Rearrangement> plain_;
  mutable TableStore tables_;
  mutable std::vector<bool> isRead_;
  // For floats and for doubles.
  mutable std::atomic<std::size_t> uses_[2] = {};
  Lazy<Windows> windows_[2];
};

}  // namespace fockspace
