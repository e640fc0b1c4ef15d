// The inner loops of factored_elements.hpp: t_B = Σ_c B(c) conj(Y[r'][c']) X[r][c], for several B and several
// pairs of rows (r, r'). The rows are interleaved first, so that one look at the table of B serves all pairs.
#pragma once

#include <array>

#include "basis/conversion.hpp"
#include "basis/layout.hpp"

namespace fockspace {

// Positions within the two blocks.
struct RowPair {
  std::size_t ofKet, ofBra;
};

class RowOverlaps {
 public:
  // The most pairs at a time.
  static constexpr std::size_t lanes = 8;
  using ByPair = std::array<Complex, lanes>;

  // For blocks of that many columns.
  static double bytes(std::size_t columns, std::size_t moves, bool isComplex);

  // The vectors must be of one type.
  RowOverlaps(Elements<const double> bra, Elements<const double> ket) : bra_(bra), ket_(ket) {}

  // The blocks of the ket and of the bra, and the B, which must be real.
  void select(const Layout::Block& source, const Layout::Block& target, std::span<const Move* const> moves);
  // By move. Valid until the next call.
  const std::vector<ByPair>& of(std::span<const RowPair> pairs);

 private:
  struct Entry {
    std::uint32_t from, to;
    double value;
  };

  template <bool isComplex>
  void overlapWholeRows(std::span<const RowPair> pairs);
  template <bool isComplex>
  void overlapByTables(std::span<const RowPair> pairs);

  Elements<const double> bra_, ket_;
  const Layout::Block *source_ = nullptr, *target_ = nullptr;
  bool isIdentity_ = false;                // the only B is 1, so that whole rows meet
  std::vector<Entry> entries_;             // move after move
  std::vector<std::size_t> ends_;          // of each move's entries
  std::vector<double> braTile_, ketTile_;  // [column][re, im][lane]
  std::vector<ByPair> overlaps_;
};

}  // namespace fockspace
