// A polynomial as one block of doubles that JavaScript owns; lib/expression/polynomial.ts reads the same
// layout:
//   Header | Coefficient[size] | uint32 offsets[size + 1] | Symbol[symbolCount] | uint32 origins[modeCount]
// Its modes are numbered from 0 without gaps. origins[m] is the number that mode m had in the operation.
#pragma once

#include <functional>

#include "algebra/alphabet.hpp"
#include "algebra/term_sum.hpp"

namespace fockspace::algebra {

class Stored {
 public:
  struct Header {
    double size, symbolCount, modeCount;
    double isComplex;
    double largestPart;  // of any coefficient, in absolute value
    double termsFormed;  // by the operation that made it
  };

  explicit Stored(std::span<double> block);

  Header& header() const { return *reinterpret_cast<Header*>(block_.data()); }
  std::size_t size() const { return header().size; }
  std::span<Coefficient> coefficients() const {
    return {reinterpret_cast<Coefficient*>(&header() + 1), size()};
  }

  // Appends the terms, times `sign`. modes[m] is the number in `alphabet` of this polynomial's mode m.
  void appendTo(Terms& terms, const Alphabet& alphabet, const std::uint32_t* modes, double sign = 1) const;

  // Brings the header up to date with the coefficients, and throws if one is not finite.
  void reviewCoefficients() const;

  // Stores the terms that are not 0, in canonical order, in the zero-filled block that `allocate` returns.
  static void write(const Terms& terms, const Alphabet& alphabet, double termsFormed,
                    const std::function<std::span<double>(std::size_t)>& allocate);

 private:
  static std::size_t lengthOf(const Header& header);
  std::uint32_t* offsets() const { return reinterpret_cast<std::uint32_t*>(coefficients().data() + size()); }
  Symbol* symbols() const { return offsets() + size() + 1; }

  std::span<double> block_;
};

}  // namespace fockspace::algebra
