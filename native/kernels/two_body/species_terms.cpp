#include "kernels/two_body/species_terms.hpp"

namespace fockspace {
namespace {

// The modes that take part in V vary slowest. Neighbouring rows then have the same lines, and no other
// fermion lies between two such columns. The odd ones among them come first.
Cut cutAt(State columnBits, const TwoBodyTerms& operation, const Space& space) {
  State crossing = 0;
  for (const TwoBodyTerm& term : operation.terms) {
    if (crosses(term, columnBits)) crossing |= term.created | term.annihilated;
  }
  const State odd = ColumnParity(operation, columnBits).oddModes |
                    ColumnParity(operation, space.fermions & ~columnBits).oddModes;
  Cut cut;
  for (const State group : {odd, crossing & ~odd, ~crossing}) {
    for (int mode = space.size(); mode-- > 0;) {
      if (group >> mode & 1) (columnBits >> mode & 1 ? cut.columnModes : cut.rowModes).push_back(mode);
    }
  }
  return cut;
}

}  // namespace

std::optional<Cut> cutBetweenSpecies(const TwoBodyTerms& operation, const Space& space,
                                     const std::vector<Charge>& charges, const Cut& standard) {
  for (const Charge& charge : charges) {
    State side = 0;
    for (int mode = 0; mode < space.size(); ++mode)
      side |= State(charge.weights[mode] == charge.weights[0]) << mode;
    const auto keepsSide = [&](const TwoBodyTerm& term) {
      return countBits(term.created & side) == countBits(term.annihilated & side);
    };
    if (side == space.fermions || !std::ranges::all_of(operation.terms, keepsSide)) continue;
    return cutAt(side == space.bitsOf(standard.rowModes) ? space.fermions & ~side : side, operation, space);
  }
  return std::nullopt;
}

bool hasExchangeSymmetry(const TwoBodyTerms& operation, const Layout& layout) {
  const auto& [rowModes, columnModes] = layout.cut();
  if (layout.blocks().size() != 1 || rowModes.size() != columnModes.size()) return false;
  State partners[64];
  for (std::size_t k = 0; k < rowModes.size(); ++k) {
    partners[rowModes[k]] = State(1) << columnModes[k];
    partners[columnModes[k]] = State(1) << rowModes[k];
  }
  const auto imageOf = [&](State bits) {
    State image = 0;
    for (; bits; bits &= bits - 1) image |= partners[std::countr_zero(bits)];
    return image;
  };
  const Layout::Block& block = layout.blocks()[0];
  if (!std::ranges::equal(block.rows, block.columns, {}, imageOf)) return false;

  const auto signOf = [&](State tuple) {
    return imageOf(lowestBit(tuple)) == lowestBit(imageOf(tuple)) ? 1.0 : -1.0;
  };
  const auto tuplesOf = [](const TwoBodyTerm& term) { return std::pair(term.created, term.annihilated); };
  std::vector<TwoBodyTerm> terms = operation.terms, images;
  for (const auto& [created, annihilated, value] : terms)
    images.push_back({imageOf(created), imageOf(annihilated), signOf(created) * signOf(annihilated) * value});
  std::ranges::sort(terms, {}, tuplesOf);
  std::ranges::sort(images, {}, tuplesOf);
  return std::ranges::equal(terms, images, [&](const TwoBodyTerm& a, const TwoBodyTerm& b) {
    return tuplesOf(a) == tuplesOf(b) &&
           withoutRoundingNoise(a.value - b.value, roughMagnitude(a.value)) == 0.0;
  });
}

HalfOperator::HalfOperator(const TwoBodyTerms& operation, State bits, const FermionOrder& order) {
  for (const auto& [created, annihilated, value] : operation.terms) {
    if (created & ~bits) continue;
    byCreated_[created].push_back({annihilated, order.passedBy(created) ^ order.passedBy(annihilated),
                                   value * (order.sign(created, 0) * order.sign(annihilated, 0))});
    isComplex_ |= value.imag() != 0;
  }
}

CrossTerms::CrossTerms(const TwoBodyTerms& operation, const Space& space, const Cut& cut)
    : parity_(operation, space.bitsOf(cut.columnModes)), byCreated_(space.size()) {
  const State columns = space.bitsOf(cut.columnModes);
  std::vector<std::uint32_t> lineOf(space.size() * space.size());
  for (const TwoBodyTerm& term : operation.terms) {
    if (!crosses(term, columns)) continue;
    const State p = term.created & ~columns, r = term.created & columns;
    const State q = term.annihilated & ~columns, s = term.annihilated & columns;
    std::uint32_t& line = lineOf[std::countr_zero(p) * space.size() + std::countr_zero(q)];
    if (line == 0) {
      line = std::exchange(lineCount_, lineCount_ + 2);
      byCreated_[std::countr_zero(p)].emplace_back(q, line);
    }
    // c†(p) c†(r) c(s) c(q) = c†(p) c(q) c†(r) c(s)
    entries_.push_back({line, r, s, (p < r) == (q < s) ? term.value : -term.value});
    columnBits_ |= r | s;
    isComplex_ |= term.value.imag() != 0;
  }
  isOdd_.resize(lineCount_ / 2);
  for (const Entry& entry : entries_) {
    if (roughMagnitude(entry.value) > parity_.negligible)
      isOdd_[entry.line / 2] = parity_.isOdd(entry.r ^ entry.s);
  }
  for (const Entry& entry : entries_)
    hasExactParity_ &= isOdd(entry.line) == parity_.isOdd(entry.r ^ entry.s);
  for (const int mode : cut.columnModes) {
    if (columnBits_ >> mode & 1) columnModes_.push_back(State(1) << mode);
  }
}

std::vector<double> CrossTerms::lines() const {
  const std::size_t length = lineLength(), modes = columnModes_.size();
  std::size_t ranks[64] = {};
  for (std::size_t rank = 0; rank < modes; ++rank) ranks[std::countr_zero(columnModes_[rank])] = rank;
  std::vector<double> lines(lineCount_ * length);
  for (const Entry& entry : entries_) {
    const std::size_t r = ranks[std::countr_zero(entry.r)], s = ranks[std::countr_zero(entry.s)];
    for (const std::size_t negated : {0, 1}) {
      const Complex value = (r + s + negated) % 2 ? -entry.value : entry.value;
      double* place = &lines[(entry.line + negated) * length + (r * modes + s) * planes()];
      place[planes() / 2] += value.real();
      if (!isComplex_) continue;
      place[0] -= value.imag();
      place[2] += value.imag();
    }
  }
  return lines;
}

bool CrossTerms::isSymmetric(const std::vector<double>& lines) const {
  if (isComplex_) return false;
  const std::size_t modes = columnModes_.size();
  for (std::size_t line = 0; line < lineCount_; line += 2) {
    const double* matrix = lines.data() + line * lineLength();
    for (std::size_t r = 0; r < modes; ++r) {
      for (std::size_t s = 0; s < r; ++s) {
        if (matrix[r * modes + s] != matrix[s * modes + r]) return false;
      }
    }
  }
  return true;
}

}  // namespace fockspace
