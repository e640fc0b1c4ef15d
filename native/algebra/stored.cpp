#include "algebra/stored.hpp"

#include <cstring>

#include "algebra/canonical_order.hpp"

namespace fockspace::algebra {
namespace {

// The modes that some terms use, numbered without gaps.
struct UsedModes {
  Scratch<std::uint32_t> origins;
  Scratch<Symbol> symbolOf;  // by letter

  UsedModes(const Scratch<std::uint32_t>& isLetterUsed, const Alphabet& alphabet)
      : symbolOf(isLetterUsed.size()) {
    Scratch<std::uint32_t> number(alphabet.symbol(symbolOf.size()) / symbolsPerMode, 0);
    for (Letter letter = 0; letter < symbolOf.size(); ++letter) {
      symbolOf[letter] = alphabet.symbol(letter);
      number[symbolOf[letter] / symbolsPerMode] |= isLetterUsed[letter];
    }
    origins.reserve(number.size());
    for (std::uint32_t mode = 0; mode < number.size(); ++mode) {
      const bool isUsed = number[mode] != 0;
      number[mode] = origins.size();
      if (isUsed) origins.push_back(mode);
    }
    for (Symbol& symbol : symbolOf)
      symbol = symbolsPerMode * number[symbol / symbolsPerMode] + symbol % symbolsPerMode;
  }
};

}  // namespace

void Stored::Header::note(const Coefficient& coefficient) {
  if (!coefficient.isFinite()) {
    throw Error("NOT_FINITE",
                "A coefficient overflowed: it is beyond 1.8e308. Use smaller units or a lower power.");
  }
  if (coefficient.im != 0) isComplex = 1;
  largestPart = std::max({largestPart, std::abs(coefficient.re), std::abs(coefficient.im)});
}

std::size_t Stored::Header::wordsEnd() const {
  const std::size_t symbolBytes = hasByteSymbols() ? sizeof(std::uint8_t) : sizeof(Symbol);
  const std::size_t bytes = sizeof(std::uint32_t) * (size + 1 + modeCount) + symbolBytes * symbolCount;
  return (sizeof(Header) + bytes + sizeof(double) - 1) / sizeof(double);
}

Stored::Stored(std::span<double> block) : header_{}, block_(block.data()) {
  if (block.size_bytes() >= sizeof(Header)) std::memcpy(&header_, block_, sizeof(Header));
  if (block.size() != header_.length()) throw Error("INTERNAL", "The storage of an expression is damaged.");
  coefficients_ = block_ + header_.wordsEnd();
}

Stored::Stored(const Header& header, const Allocate& allocate)
    : header_(header), block_(allocate(header.length()).data()), coefficients_(block_ + header.wordsEnd()) {
  std::memcpy(block_, &header_, sizeof(Header));
}

Coefficient Stored::coefficient(std::size_t term) const {
  if (!header_.isComplex) return {.re = coefficients_[2 * term], .reNoise = coefficients_[2 * term + 1]};
  const double* const parts = coefficients_ + 4 * term;
  return {.re = parts[0], .im = parts[2], .reNoise = parts[1], .imNoise = parts[3]};
}

void Stored::setCoefficient(std::size_t term, const Coefficient& value) {
  double* const parts = coefficients_ + (header_.isComplex ? 4 : 2) * term;
  parts[0] = value.re + 0.0;  // turns -0 into 0
  parts[1] = value.reNoise;
  if (!header_.isComplex) return;
  parts[2] = value.im + 0.0;
  parts[3] = value.imNoise;
}

void Stored::appendTo(Terms& terms, const Alphabet& alphabet, const std::uint32_t* modes, double sign) const {
  Scratch<Letter> letterOf(symbolsPerMode * std::size_t(header_.modeCount));
  for (Symbol symbol = 0; symbol < letterOf.size(); ++symbol) {
    letterOf[symbol] =
        alphabet.letter(symbolsPerMode * modes[symbol / symbolsPerMode] + symbol % symbolsPerMode);
  }
  const std::uint32_t* const starts = offsets();
  withSymbols([&](const auto* symbols) {
    for (std::size_t k = 0, count = size(); k < count; ++k) {
      Letter* out = terms.open(starts[k + 1] - starts[k]);
      for (const Symbol symbol : std::span(symbols + starts[k], symbols + starts[k + 1]))
        *out++ = letterOf[symbol];
      terms.close(out, coefficient(k).times(sign));
    }
  });
}

void Stored::writeScaled(const Coefficient& factor, const Allocate& allocate) const {
  Header header{header_.size, header_.symbolCount, header_.modeCount, 0, 0, 0};
  for (std::size_t k = 0; k < size(); ++k) {
    const Coefficient scaled = coefficient(k) * factor;
    if (scaled.isZero()) return;
    header.note(scaled);
  }
  Stored result(header, allocate);
  std::memcpy(result.offsets(), offsets(), sizeof(double) * header.wordsEnd() - sizeof(Header));
  for (std::size_t k = 0; k < size(); ++k) result.setCoefficient(k, coefficient(k) * factor);
}

void Stored::write(const Terms& terms, const Alphabet& alphabet, double termsFormed,
                   const Allocate& allocate) {
  Header header{0, 0, 0, 0, 0, termsFormed};
  Scratch<std::uint32_t> isLetterUsed(alphabet.firstUser(), 0);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (terms.weight(k).isZero()) continue;
    header.note(terms.weight(k));
    header.symbolCount += terms.word(k).size();
    for (const Letter letter : terms.word(k)) {
      if (letter >= isLetterUsed.size()) isLetterUsed.resize(letter + 1, 0);
      isLetterUsed[letter] = 1;
    }
  }
  const UsedModes used(isLetterUsed, alphabet);
  const auto order = canonicalOrder(terms, isLetterUsed.size());
  header.size = order.size();
  header.modeCount = used.origins.size();

  Stored stored(header, allocate);
  std::ranges::copy(used.origins, stored.origins());
  std::uint32_t* const starts = stored.offsets();
  const Symbol* const symbolOf = used.symbolOf.data();
  starts[0] = 0;
  stored.withSymbols([&](auto* const symbols) {
    auto* out = symbols;
    for (std::size_t k = 0; k < order.size(); ++k) {
      // The entry of a term says where its letters are, so it is fetched earlier.
      constexpr std::size_t entryAhead = 16, lettersAhead = 8;
      if (k + entryAhead < order.size()) __builtin_prefetch(&terms.weight(order[k + entryAhead]));
      if (k + lettersAhead < order.size()) __builtin_prefetch(terms.word(order[k + lettersAhead]).data());
      stored.setCoefficient(k, terms.weight(order[k]));
      for (const Letter letter : terms.word(order[k])) *out++ = symbolOf[letter];
      starts[k + 1] = out - symbols;
    }
  });
}

}  // namespace fockspace::algebra
