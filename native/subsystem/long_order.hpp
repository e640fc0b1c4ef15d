// Fock numbers of any length, with the operations that the products need of a State and of a ModeOrder.
#pragma once

#include <map>

#include "basis/bit_patterns.hpp"
#include "basis/state_index.hpp"

namespace fockspace {

class LongBits {
 public:
  LongBits(std::uint64_t word = 0) : LongBits(Words(&word, 1)) {}
  explicit LongBits(Words words) : words_(words.begin(), words.end()) { trim(); }

  Words words() const { return words_; }
  void set(std::size_t bit);

  template <typename Visit>
  void forEachBit(Visit visit) const {
    for (std::size_t k = 0; k < words_.size(); ++k) {
      for (std::uint64_t rest = words_[k]; rest; rest &= rest - 1) visit(64 * k + std::countr_zero(rest));
    }
  }

  friend LongBits operator&(LongBits a, const LongBits& b) {
    return std::move(a).combined(b, std::bit_and());
  }
  friend LongBits operator|(LongBits a, const LongBits& b) { return std::move(a).combined(b, std::bit_or()); }
  friend LongBits operator^(LongBits a, const LongBits& b) {
    return std::move(a).combined(b, std::bit_xor());
  }
  auto operator<=>(const LongBits&) const = default;

 private:
  template <typename Operation>
  LongBits combined(const LongBits& other, Operation operation) && {
    words_.resize(std::max(words_.size(), other.words_.size()));
    for (std::size_t k = 0; k < words_.size(); ++k)
      words_[k] = operation(words_[k], k < other.words_.size() ? other.words_[k] : 0);
    trim();
    return std::move(*this);
  }
  void trim() {
    while (!words_.empty() && words_.back() == 0) words_.pop_back();
  }

  std::vector<std::uint64_t> words_;  // the lowest first; the last is not 0
};

// (-1)^(number of set bits)
double paritySign(const LongBits& bits);

// As subsystem/mode_order.hpp.
class LongOrder {
 public:
  using Bits = LongBits;

  class Index {
   public:
    explicit Index(std::size_t) {}
    bool insert(const Bits& state, std::uint32_t position) {
      return places_.try_emplace(state, StatePlace{position, 0}).second;
    }
    const StatePlace* find(const Bits& state) const {
      const auto found = places_.find(state);
      return found == places_.end() ? nullptr : &found->second;
    }

   private:
    std::map<Bits, StatePlace> places_;
  };

  static std::vector<Bits> listOf(Words words, std::size_t bits);
  static std::string text(const Bits& state) { return patternText(state.words()); }
  static double bytesPerState(std::size_t bits) { return 160 + 2 * sizeof(std::uint64_t) * wordsFor(bits); }

  LongOrder(const Space& space, const std::vector<int>& modes);

  const Bits& bits() const { return bits_; }
  Bits stateOf(const Bits& fockNumber) const;
  double sign(const Bits& state) const;

 private:
  Bits bits_;
  std::vector<std::size_t> unpacked_;  // by bit of the Fock number
  std::vector<int> places_;            // by bit of the space: that of a fermion in the new order, or -1
};

}  // namespace fockspace
