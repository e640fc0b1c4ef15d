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
constexpr Symbol symbolsPerMode = 4;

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
  Letter firstUser() const { return firstSpin() + lettersPerSpin * spins(); }

  // S+ of the spin that a letter belongs to, and its 2S + 1.
  Letter raising(Letter spin) const { return spin - (spin - firstSpin()) % lettersPerSpin; }
  std::uint32_t multiplicity(Letter spin) const {
    return multiplicities_[(spin - firstSpin()) / lettersPerSpin];
  }

  Letter letter(Symbol symbol) const {
    const std::uint32_t mode = symbol / symbolsPerMode, component = symbol % symbolsPerMode;
    const std::uint32_t ladders = fermions_ + bosons_;
    if (mode < fermions_) return component ? fermions().adjoint(mode) : mode;
    if (mode < ladders) return component ? bosons().adjoint(fermions_ + mode) : fermions_ + mode;
    if (mode < ladders + spins()) return firstSpin() + lettersPerSpin * (mode - ladders) + component;
    return firstUser() + mode - ladders - spins();
  }

  Symbol symbol(Letter letter) const {
    const auto of = [](std::uint32_t mode, std::uint32_t component) {
      return symbolsPerMode * mode + component;
    };
    if (letter < fermions_) return of(letter, creator);
    if (letter < fermions().end) return of(fermions().adjoint(letter), annihilator);
    if (letter < bosons().middle()) return of(letter - fermions_, creator);
    if (letter < firstSpin()) return of(bosons().adjoint(letter) - fermions_, annihilator);
    const std::uint32_t ladders = fermions_ + bosons_, offset = letter - firstSpin();
    if (letter < firstUser()) return of(ladders + offset / lettersPerSpin, offset % lettersPerSpin);
    return of(ladders + spins() + letter - firstUser(), 0);
  }

  // Of a built-in generator.
  Letter adjoint(Letter builtIn) const {
    const Symbol stored = symbol(builtIn);
    const Symbol component = stored % symbolsPerMode;
    if (component == spinZ) return builtIn;
    return letter(stored - component + (component == creator ? annihilator : creator));
  }

 private:
  static constexpr Symbol creator = 0, annihilator = 1, spinZ = 2;
  static constexpr Letter lettersPerSpin = 3;

  std::uint32_t spins() const { return multiplicities_.size(); }

  std::uint32_t fermions_ = 0, bosons_ = 0, users_ = 0;
  Scratch<std::uint32_t> multiplicities_;
};

}  // namespace fockspace::algebra
