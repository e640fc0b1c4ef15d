// A polynomial as one block that JavaScript owns; lib/expression/polynomial.ts reads the same layout:
//   Header | uint32 offsets[size + 1] | uint32 origins[modeCount] | symbols | padding | coefficients
// Its modes are numbered from 0 without gaps; origins[m] is the number that mode m had in the operation.
// A symbol takes one byte if there are at most 64 modes, or else four. A coefficient is re and its noise,
// followed in a complex polynomial by im and its noise.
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

    // Takes account of one coefficient, and throws if it is not finite.
    void note(const Coefficient& coefficient);
    bool hasByteSymbols() const { return modeCount <= 64; }
    // In doubles: where the coefficients start, and where they end.
    std::size_t wordsEnd() const;
    std::size_t length() const { return wordsEnd() + std::size_t(size) * (isComplex ? 4 : 2); }
  };

  // Returns a block of that many doubles.
  using Allocate = std::function<std::span<double>(std::size_t)>;

  explicit Stored(std::span<double> block);

  const Header& header() const { return header_; }
  std::size_t size() const { return header_.size; }
  Coefficient coefficient(std::size_t term) const;

  // Appends the terms, times `sign`. modes[m] is the number in `alphabet` of this polynomial's mode m.
  void appendTo(Terms& terms, const Alphabet& alphabet, const std::uint32_t* modes, double sign = 1) const;

  // Stores a multiple, unless one of its terms would vanish.
  void writeScaled(const Coefficient& factor, const Allocate& allocate) const;

  // Stores the terms that are not 0, in canonical order.
  static void write(const Terms& terms, const Alphabet& alphabet, double termsFormed,
                    const Allocate& allocate);

 private:
  Stored(const Header& header, const Allocate& allocate);

  void setCoefficient(std::size_t term, const Coefficient& value);
  std::uint32_t* offsets() const {
    return reinterpret_cast<std::uint32_t*>(block_ + sizeof(Header) / sizeof(double));
  }
  std::uint32_t* origins() const { return offsets() + size() + 1; }

  // Calls `use` with a pointer to the symbols, of whichever type they are.
  template <typename Use>
  void withSymbols(Use use) const {
    std::uint32_t* const symbols = origins() + std::size_t(header_.modeCount);
    if (header_.hasByteSymbols()) {
      use(reinterpret_cast<std::uint8_t*>(symbols));
    } else {
      use(symbols);
    }
  }

  Header header_;
  double* block_;
  double* coefficients_;
};

}  // namespace fockspace::algebra
