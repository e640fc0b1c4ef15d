// Distinct lists of excitations, numbered in the order in which they came.
#pragma once

#include <algorithm>

#include "basis/state_code.hpp"
#include "basis/state_index.hpp"
#include "runtime/random.hpp"

namespace fockspace {

class ExcitationSet {
 public:
  // What a list adds to it.
  static double bytesFor(std::size_t excitations) {
    return sizeof(Excitation) * excitations + sizeof(std::size_t) + 4 * sizeof(std::uint32_t);
  }

  std::size_t size() const { return ends_.size() - 1; }
  std::size_t bytes() const {
    return sizeof(Excitation) * pool_.size() + sizeof(std::size_t) * ends_.size() +
           sizeof(std::uint32_t) * slots_.size();
  }

  std::span<const Excitation> operator[](std::size_t number) const {
    return {pool_.data() + ends_[number], pool_.data() + ends_[number + 1]};
  }

  // StateCode::absent if it is not there.
  State find(std::span<const Excitation> list) const { return State(slots_[slotFor(list)]) - 1; }

  // Its number, whether it is new or not.
  std::uint32_t insert(std::span<const Excitation> list) {
    if (2 * size() >= slots_.size()) grow();
    std::uint32_t& slot = slots_[slotFor(list)];
    if (slot == 0) {
      pool_.insert(pool_.end(), list.begin(), list.end());
      ends_.push_back(pool_.size());
      slot = StateIndex::checkedSize(size());
    }
    return slot - 1;
  }

 private:
  std::size_t slotFor(std::span<const Excitation> list) const {
    std::uint64_t hash = 0;
    for (const Excitation one : list) hash += scramble(std::bit_cast<std::uint64_t>(one));
    for (;; ++hash) {
      const std::size_t slot = hash & (slots_.size() - 1);
      if (slots_[slot] == 0 || std::ranges::equal((*this)[slots_[slot] - 1], list)) return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), 0);
    for (std::size_t number = 0; number < size(); ++number) slots_[slotFor((*this)[number])] = number + 1;
  }

  Excitations pool_;
  std::vector<std::size_t> ends_{0};
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(16);  // a number plus 1, or 0
};

}  // namespace fockspace
