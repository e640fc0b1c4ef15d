#include "kernels/factorization.hpp"

#include <map>

namespace fockspace {
namespace {

// A term on one half, with that half's share of the fermionic sign.
struct HalfTerm {
  Term term;
  State signMask;

  using Identity = std::pair<std::vector<std::uint64_t>, State>;
  Identity identity() const { return {term.digests(), signMask}; }
  bool isOne() const { return term.factors.empty() && signMask == 0; }
};

// One operator on a half, times a sum of terms on the other half.
struct Group {
  HalfTerm shared;
  std::vector<HalfTerm> sum;
};

using Groups = std::map<HalfTerm::Identity, Group>;

void addTo(Groups& groups, HalfTerm shared, HalfTerm other) {
  other.term.coefficient *= std::exchange(shared.term.coefficient, 1);
  groups.try_emplace(shared.identity(), Group{shared, {}}).first->second.sum.push_back(std::move(other));
}

Moves movesOf(const std::vector<HalfTerm>& halfTerms) {
  std::map<std::pair<Shifts, State>, Terms> alike;
  for (const HalfTerm& half : halfTerms) alike[{shiftsOf(half.term), half.signMask}].push_back(half.term);
  Moves moves;
  for (auto& [key, terms] : alike) moves.push_back(toMove(std::move(terms), key.second));
  return moves;
}

Amplitude amplitudeOf(const std::vector<HalfTerm>& halfTerms) {
  Terms terms;
  for (const HalfTerm& half : halfTerms) terms.push_back(half.term);
  return Amplitude(std::move(terms));
}

}  // namespace

Factorization::Factorization(const Terms& terms, const Space& space, const Cut& cut, bool isSquare,
                             Grouping grouping) {
  const State rowBits = space.bitsOf(cut.rowModes);
  const std::vector<State> preceding = cut.fasterBits(space);
  std::vector<int> rank;
  for (const State bits : preceding) rank.push_back(std::popcount(bits));

  std::vector<HalfTerm> onRows, onColumns, diagonalOnColumns;
  Groups byColumn, byRow, diagonalByColumn;
  for (const Term& term : terms) {
    const State signMask = signMaskOf(term, space, preceding);
    HalfTerm row{term.part(rowBits), signMask & rowBits}, column{term.part(~rowBits), signMask & ~rowBits};
    const bool isDiagonal = isSquare && term.isReal() && shiftsOf(term).empty();
    const bool isOnColumns = isSquare && row.isOne();
    HalfTerm& withCoefficient = isOnColumns ? column : row;
    withCoefficient.term.coefficient = term.coefficient * reorderingSign(term, space, rank);
    if (isOnColumns && isDiagonal) {
      diagonalOnColumns.push_back(std::move(column));
    } else if (isOnColumns) {
      onColumns.push_back(std::move(column));
    } else if (isDiagonal) {
      addTo(diagonalByColumn, std::move(column), std::move(row));
    } else if (isSquare && column.isOne()) {
      onRows.push_back(std::move(row));
    } else if (grouping == Grouping::byRows) {
      addTo(byRow, std::move(row), std::move(column));
    } else {
      addTo(byColumn, std::move(column), std::move(row));
    }
  }

  rowsOnly = {movesOf(onRows), {toMove({{1, {}, 0}}, 0)}};
  columnsOnly = movesOf(onColumns);
  columnDiagonal = amplitudeOf(diagonalOnColumns);
  for (const auto& [key, group] : diagonalByColumn) {
    diagonal.push_back({amplitudeOf(group.sum), amplitudeOf({group.shared})});
  }
  // Each product costs a transposition. A column operator with one partner may share that partner with
  // others.
  for (const auto& [key, group] : byColumn) {
    if (group.sum.size() == 1) {
      addTo(byRow, group.sum[0], group.shared);
    } else {
      products.push_back({movesOf(group.sum), movesOf({group.shared})});
    }
  }
  for (const auto& [key, group] : byRow) products.push_back({movesOf({group.shared}), movesOf(group.sum)});
}

}  // namespace fockspace
