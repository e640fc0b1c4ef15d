#include "algebra/stored.hpp"

#include "algebra/canonical_order.hpp"

namespace fockspace::algebra {

std::size_t Stored::lengthOf(const Header& header) {
  const std::size_t integers = header.size + 1 + header.symbolCount + header.modeCount;
  return (sizeof(Header) + std::size_t(header.size) * sizeof(Coefficient)) / sizeof(double) +
         (integers + 1) / 2;
}

Stored::Stored(std::span<double> block) : block_(block) {
  if (block.size_bytes() < sizeof(Header) || block.size() < lengthOf(header())) {
    throw Error("INTERNAL", "The storage of an expression is damaged.");
  }
}

void Stored::appendTo(Terms& terms, const Alphabet& alphabet, const std::uint32_t* modes, double sign) const {
  const std::uint32_t* const starts = offsets();
  const Symbol* const all = symbols();
  const auto weights = coefficients();
  for (std::size_t k = 0; k < weights.size(); ++k) {
    Letter* out = terms.open(starts[k + 1] - starts[k]);
    for (const Symbol symbol : std::span(all + starts[k], all + starts[k + 1])) {
      *out++ = alphabet.letter(4 * modes[symbol / 4] + symbol % 4);
    }
    terms.close(out, weights[k].times(sign));
  }
}

void Stored::reviewCoefficients() const {
  bool isComplex = false;
  double largest = 0;
  for (Coefficient& coefficient : coefficients()) {
    if (!coefficient.isFinite()) {
      throw Error("NOT_FINITE",
                  "A coefficient overflowed: it is beyond 1.8e308. Use smaller units or a lower power.");
    }
    coefficient.re += 0.0;  // turns -0 into 0
    coefficient.im += 0.0;
    isComplex |= coefficient.im != 0;
    largest = std::max({largest, std::abs(coefficient.re), std::abs(coefficient.im)});
  }
  header().isComplex = isComplex;
  header().largestPart = largest;
}

void Stored::write(const Terms& terms, const Alphabet& alphabet, double termsFormed,
                   const std::function<std::span<double>(std::size_t)>& allocate) {
  constexpr std::uint32_t absent = -1, present = 0;
  std::vector<Symbol> symbolOf(alphabet.firstUser(), absent);
  std::size_t symbolCount = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (terms.weight(k).isZero()) continue;
    symbolCount += terms.word(k).size();
    for (const Letter letter : terms.word(k)) {
      if (letter >= symbolOf.size()) symbolOf.resize(letter + 1, absent);
      symbolOf[letter] = present;
    }
  }
  std::vector<std::uint32_t> newMode(alphabet.symbol(symbolOf.size()) / 4, absent);
  for (Letter letter = 0; letter < symbolOf.size(); ++letter) {
    if (symbolOf[letter] != absent) newMode[alphabet.symbol(letter) / 4] = present;
  }
  std::uint32_t modeCount = 0;
  for (std::uint32_t& mode : newMode) mode = mode == absent ? absent : modeCount++;
  for (Letter letter = 0; letter < symbolOf.size(); ++letter) {
    const Symbol symbol = alphabet.symbol(letter);
    symbolOf[letter] = 4 * newMode[symbol / 4] + symbol % 4;
  }

  const auto order = canonicalOrder(terms, symbolOf.size());
  const Header header{double(order.size()), double(symbolCount), double(modeCount), 0, 0, termsFormed};
  const auto block = allocate(lengthOf(header));
  *reinterpret_cast<Header*>(block.data()) = header;
  const Stored stored(block);
  Coefficient* coefficient = stored.coefficients().data();
  std::uint32_t* offset = stored.offsets();
  Symbol* const first = stored.symbols();
  Symbol* out = first;
  for (const std::uint32_t term : order) {
    *coefficient++ = terms.weight(term);
    for (const Letter letter : terms.word(term)) *out++ = symbolOf[letter];
    *++offset = out - first;
  }
  for (std::uint32_t mode = 0; mode < newMode.size(); ++mode) {
    if (newMode[mode] != absent) *out++ = mode;
  }
  stored.reviewCoefficients();
}

}  // namespace fockspace::algebra
