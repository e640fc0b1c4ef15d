#include "solvers/observables/row_overlaps.hpp"

namespace fockspace {
namespace {

constexpr std::size_t lanes = RowOverlaps::lanes;

template <bool isComplex>
constexpr std::size_t parts = isComplex ? 2 : 1;

template <bool isComplex>
const double* rowOf(const double* vector, const Layout::Block& block, std::size_t row) {
  return vector + parts<isComplex> * (block.offset + row * block.columns.size());
}

// Lanes without a pair repeat the last one.
template <bool isComplex>
void interleave(const double* vector, const Layout::Block& block, std::span<const RowPair> pairs,
                std::size_t RowPair::* side, std::vector<double>& tile) {
  const std::size_t doubles = parts<isComplex> * block.columns.size();
  if (tile.size() < lanes * doubles) tile = std::vector<double>(lanes * doubles);
  const double* rows[lanes];
  for (std::size_t lane = 0; lane < lanes; ++lane)
    rows[lane] = rowOf<isComplex>(vector, block, pairs[std::min(lane, pairs.size() - 1)].*side);
  double* __restrict out = tile.data();
  for (std::size_t k = 0; k < doubles; ++k) {
    for (std::size_t lane = 0; lane < lanes; ++lane) out[lanes * k + lane] = rows[lane][k];
  }
}

// Two doubles, which every processor takes at once.
using Pack [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;
constexpr std::size_t packs = lanes / 2;

const Pack* asPacks(const double* values) { return reinterpret_cast<const Pack*>(values); }

// Σ conj(y) x over some doubles.
template <bool isComplex>
Complex dot(const double* y, const double* x, std::size_t doubles) {
  Pack straight[packs] = {}, crossed[packs] = {};
  const auto add = [&](std::size_t k, Pack a, Pack b) {
    straight[k] += a * b;
    if constexpr (isComplex) crossed[k] += a * Pack{b[1], b[0]};
  };
  std::size_t at = 0;
  for (; at + lanes <= doubles; at += lanes) {
    for (std::size_t k = 0; k < packs; ++k) add(k, asPacks(y + at)[k], asPacks(x + at)[k]);
  }
  for (; at + 2 <= doubles; at += 2) add(0, *asPacks(y + at), *asPacks(x + at));
  Complex sum = at < doubles ? y[at] * x[at] : 0;
  for (std::size_t k = 0; k < packs; ++k)
    sum += Complex(straight[k][0] + straight[k][1], crossed[k][0] - crossed[k][1]);
  return sum;
}

}  // namespace

double RowOverlaps::bytes(std::size_t columns, std::size_t moves, bool isComplex) {
  const double tile = lanes * (isComplex ? sizeof(Complex) : sizeof(double));
  return columns * (2 * tile + moves * sizeof(Entry));
}

void RowOverlaps::select(const Layout::Block& source, const Layout::Block& target,
                         std::span<const Move* const> moves) {
  source_ = &source;
  target_ = &target;
  overlaps_.resize(moves.size());
  isIdentity_ = moves.size() == 1 && moves[0]->amplitude.terms()[0].factors.empty() &&
                moves[0]->signMask == 0 && source.columns == target.columns;
  if (isIdentity_) return;

  entries_.clear();
  entries_.reserve(moves.size() * source.columns.size());
  ends_.clear();
  for (const Move* move : moves) {
    for (std::uint32_t c = 0; c < source.columns.size(); ++c) {
      const double value = move->at(source.columns[c]).real();
      if (value == 0) continue;
      if (const auto* found = target.columnIndex.find(source.columns[c] + move->delta))
        entries_.push_back({c, found->position, value});
    }
    ends_.push_back(entries_.size());
  }
}

template <bool isComplex>
void RowOverlaps::overlapWholeRows(std::span<const RowPair> pairs) {
  for (std::size_t lane = 0; lane < pairs.size(); ++lane) {
    overlaps_[0][lane] = dot<isComplex>(rowOf<isComplex>(bra_.data, *target_, pairs[lane].ofBra),
                                        rowOf<isComplex>(ket_.data, *source_, pairs[lane].ofKet),
                                        parts<isComplex> * source_->columns.size());
  }
}

template <bool isComplex>
void RowOverlaps::overlapByTables(std::span<const RowPair> pairs) {
  interleave<isComplex>(bra_.data, *target_, pairs, &RowPair::ofBra, braTile_);
  interleave<isComplex>(ket_.data, *source_, pairs, &RowPair::ofKet, ketTile_);
  constexpr std::size_t doublesPerColumn = parts<isComplex> * lanes;
  const Entry* entry = entries_.data();
  for (std::size_t m = 0; m < ends_.size(); ++m) {
    Pack re[packs] = {}, im[packs] = {};
    for (const Entry* end = entries_.data() + ends_[m]; entry < end; ++entry) {
      const Pack* y = asPacks(&braTile_[doublesPerColumn * entry->to]);
      const Pack* x = asPacks(&ketTile_[doublesPerColumn * entry->from]);
      for (std::size_t k = 0; k < packs; ++k) {
        if constexpr (isComplex) {
          const Pack yIm = y[packs + k], xIm = x[packs + k];
          re[k] += entry->value * (y[k] * x[k] + yIm * xIm);
          im[k] += entry->value * (y[k] * xIm - yIm * x[k]);
        } else {
          re[k] += entry->value * (y[k] * x[k]);
        }
      }
    }
    for (std::size_t k = 0; k < packs; ++k) {
      overlaps_[m][2 * k] = {re[k][0], im[k][0]};
      overlaps_[m][2 * k + 1] = {re[k][1], im[k][1]};
    }
  }
}

const std::vector<RowOverlaps::ByPair>& RowOverlaps::of(std::span<const RowPair> pairs) {
  if (isIdentity_ && ket_.isComplex) {
    overlapWholeRows<true>(pairs);
  } else if (isIdentity_) {
    overlapWholeRows<false>(pairs);
  } else if (ket_.isComplex) {
    overlapByTables<true>(pairs);
  } else {
    overlapByTables<false>(pairs);
  }
  return overlaps_;
}

}  // namespace fockspace
