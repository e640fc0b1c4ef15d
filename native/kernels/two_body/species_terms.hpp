// Two-body terms on two species of fermions, such as the two spins, which keep the number of each:
//   H = H(rows) + H(columns) + Σ V(pq, rs) c†(p) c(q) c†(r) c(s),
// with p and q among the row modes of a cut, and r and s among its column modes.
#pragma once

#include <unordered_map>

#include "kernels/two_body/column_parity.hpp"

namespace fockspace {

// A cut between two species that one of the charges tells apart. Nothing if the terms keep no such pair.
std::optional<Cut> cutBetweenSpecies(const TwoBodyTerms& operation, const Space& space,
                                     const std::vector<Charge>& charges, const Cut& standard);

// Whether exchanging the k-th row mode with the k-th column mode, for all k, keeps the terms and transposes
// the layout.
bool hasExchangeSymmetry(const TwoBodyTerms& operation, const Layout& layout);

// The terms within one half.
class HalfOperator {
 public:
  HalfOperator(const TwoBodyTerms& operation, State bits, const FermionOrder& order);

  bool isComplex() const { return isComplex_; }

  // visit(source, <target|H|source>), with sources that may repeat.
  template <typename Visit>
  void forEachSource(State target, Visit visit) const {
    forEachTupleIn(target, [&](State created) {
      const auto found = byCreated_.find(created);
      if (found == byCreated_.end()) return;
      const State rest = target ^ created;
      for (const Entry& entry : found->second) {
        if (!(rest & entry.annihilated))
          visit(rest | entry.annihilated, entry.value * paritySign(rest & entry.passed));
      }
    });
  }

 private:
  struct Entry {
    State annihilated, passed;
    Complex value;
  };

  std::unordered_map<State, std::vector<Entry>> byCreated_;
  bool isComplex_ = false;
};

// V, as one line of real numbers for each pq that occurs. The place of (r, s) in a line follows from their
// ranks among the column modes that take part, and its value has the factor (-1)^(rank r + rank s). A complex
// value takes three places, (-im, re, im), so that part t of the target meets part u of the source at 1 + t -
// u.
class CrossTerms {
 public:
  // Places must fit into a CouplingSlot.
  static constexpr std::size_t mostColumnModes = 48;

  CrossTerms(const TwoBodyTerms& operation, const Space& space, const Cut& cut);

  const std::vector<State>& columnModes() const { return columnModes_; }
  State columnBits() const { return columnBits_; }
  bool isComplex() const { return isComplex_; }
  std::size_t planes() const { return isComplex_ ? 3 : 1; }
  std::size_t lineLength() const { return planes() * columnModes_.size() * columnModes_.size(); }
  std::size_t lineCount() const { return lineCount_; }

  const ColumnParity& parity() const { return parity_; }
  // Whether the rs of a line are odd, and whether that holds even for the terms that floats can neglect.
  bool isOdd(std::size_t line) const { return isOdd_[line / 2]; }
  bool hasExactParity() const { return hasExactParity_; }

  // Line 2k is that of the k-th pq, counted from 1, and line 2k + 1 its negative. Line 0 is zero.
  std::vector<double> lines() const;
  // Whether V is real, and V(pq, rs) = V(pq, sr).
  bool isSymmetric(const std::vector<double>& lines) const;

  // visit(source, line) for each pq that leads to the target row. The line holds the sign.
  template <typename Visit>
  void forEachSource(State target, const FermionOrder& order, Visit visit) const {
    for (State bits = target; bits; bits &= bits - 1) {
      const State p = lowestBit(bits), rest = target ^ p;
      for (const auto& [q, line] : byCreated_[std::countr_zero(p)]) {
        if (!(rest & q)) visit(rest | q, line + (paritySign(rest & order.passedBy(p ^ q)) < 0));
      }
    }
  }

 private:
  struct Entry {
    std::uint32_t line;
    State r, s;
    Complex value;
  };

  ColumnParity parity_;
  std::vector<bool> isOdd_;
  bool hasExactParity_ = true;
  std::vector<Entry> entries_;
  std::vector<std::vector<std::pair<State, std::uint32_t>>> byCreated_;
  std::vector<State> columnModes_;  // from the slowest to the fastest
  State columnBits_ = 0;
  std::size_t lineCount_ = 2;
  bool isComplex_ = false;
};

}  // namespace fockspace
