// Numbers the generators of one operation so that the canonical order is the order of the numbers:
//   c†0 c†1 … c1 c0,  a†0 a†1 … a1 a0,  S+ S- Sz of each spin,  user-defined generators.
// Outside an operation a generator is stored as the symbol 4·mode + component, where the component is 0 for a
// creator or S+, 1 for an annihilator or S-, and 2 for Sz. A user-defined generator is a mode of its own.
#pragma once

#include <cstdint>
#include <span>

#include "algebra/word_list.hpp"

namespace fockspace::algebra {

using Symbol = std::uint32_t;

// The letters [begin, end) of the fermions or of the bosons: creators, then annihilators in mirror order.
struct Ladder {
  Letter begin, end;

  Letter middle() const { return (begin + end) / 2; }
  Letter adjoint(Letter letter) const { return begin + end - 1 - letter; }
};

class Alphabet {
 public:
  enum Kind : std::uint32_t { fermion = 0, boson = 1, user = 0x7fffffff };  // else a spin's multiplicity

  // The kind of each mode, ascending.
  explicit Alphabet(std::span<const std::uint32_t> kinds) {
    for (const std::uint32_t kind : kinds) {
      if (kind == fermion) {
        ++fermions_;
      } else if (kind == boson) {
        ++bosons_;
      } else if (kind == user) {
        ++users_;
      } else {
        multiplicities_.push_back(kind);
      }
    }
  }

  bool hasOnlyFermions() const { return bosons_ + spins() + users_ == 0; }

  Ladder fermions() const { return {0, 2 * fermions_}; }
  Ladder bosons() const { return {2 * fermions_, firstSpin()}; }
  Letter firstSpin() const { return 2 * (fermions_ + bosons_); }
  Letter firstUser() const { return firstSpin() + 3 * spins(); }

  // S+ of the spin that a letter belongs to, and its 2S + 1.
  Letter raising(Letter spin) const { return spin - (spin - firstSpin()) % 3; }
  std::uint32_t multiplicity(Letter spin) const { return multiplicities_[(spin - firstSpin()) / 3]; }

  Letter letter(Symbol symbol) const {
    const std::uint32_t mode = symbol / 4, component = symbol % 4, ladders = fermions_ + bosons_;
    if (mode < fermions_) return component ? fermions().adjoint(mode) : mode;
    if (mode < ladders) return component ? bosons().adjoint(fermions_ + mode) : fermions_ + mode;
    if (mode < ladders + spins()) return firstSpin() + 3 * (mode - ladders) + component;
    return firstUser() + mode - ladders - spins();
  }

  Symbol symbol(Letter letter) const {
    if (letter < fermions_) return 4 * letter;
    if (letter < fermions().end) return 4 * fermions().adjoint(letter) + 1;
    if (letter < bosons().middle()) return 4 * (letter - fermions_);
    if (letter < firstSpin()) return 4 * (bosons().adjoint(letter) - fermions_) + 1;
    const std::uint32_t ladders = fermions_ + bosons_, offset = letter - firstSpin();
    if (letter < firstUser()) return 4 * (ladders + offset / 3) + offset % 3;
    return 4 * (ladders + spins() + letter - firstUser());
  }

  // Of a built-in generator.
  Letter adjoint(Letter builtIn) const {
    const Symbol stored = symbol(builtIn);
    return stored % 4 == 2 ? builtIn : letter(stored ^ 1);
  }

 private:
  std::uint32_t spins() const { return multiplicities_.size(); }

  std::uint32_t fermions_ = 0, bosons_ = 0, users_ = 0;
  Scratch<std::uint32_t> multiplicities_;
};

}  // namespace fockspace::algebra
