#include "subsystem/graded_product.hpp"

#include "linalg/finite.hpp"

namespace fockspace {
namespace {

using Entry = BlockOperator::Entry;

// Relative to the largest entry: what the rounding of an earlier computation can leave where 0 belongs.
constexpr double roundingNoise = 1e-14;
constexpr std::size_t columnsPerTask = 16;

std::vector<int> modesByBlock(const GradedProduct& product, bool sortsEach) {
  std::vector<int> modes;
  for (const BlockOperator& factor : product.factors) {
    const auto first = modes.insert(modes.end(), factor.modes.begin(), factor.modes.end());
    if (sortsEach) std::sort(first, modes.end());
  }
  return modes;
}

class ColumnBuilder {
 public:
  ColumnBuilder(const GradedProduct& product, const Context& context)
      : product_(product),
        reservation_(context.reserve(product.states.size() * StateIndex::bytesPerState, "The product")),
        index_(product.states),
        byBlock_(product.space, modesByBlock(product, false)),
        bySortedBlock_(product.space, modesByBlock(product, true)) {
    for (const BlockOperator& factor : product.factors) negligible_ *= factor.largest;
  }

  double combinations(State n) const {
    double count = 1;
    for (const BlockOperator& factor : product_.factors) count *= factor.column(n).size();
    return count;
  }

  // visit(row, value) for the entries of the column of state n.
  template <typename Visit>
  void forEach(State n, Visit visit) const {
    const double count = combinations(n);
    if (count == 0) return;
    if (!product_.projects || count <= product_.states.size()) return combine(0, n, n, 1, visit);
    for (std::size_t row = 0; row < product_.states.size(); ++row) {
      const State m = product_.states[row];
      const Complex value = plainEntry(m, n);
      if (value != 0.0) visit(row, value * sign(m, n));
    }
  }

 private:
  template <typename Visit>
  void combine(std::size_t block, State m, State n, Complex value, Visit& visit) const {
    if (block < product_.factors.size()) {
      const BlockOperator& factor = product_.factors[block];
      for (const Entry& entry : factor.column(n))
        combine(block + 1, (m & ~factor.bits) | entry.row, n, value * entry.value, visit);
    } else if (const auto* row = index_.find(m)) {
      visit(row->position, value * sign(m, n));
    } else if (!product_.projects && std::abs(value) > negligible_) {
      throw Error("NOT_CONSERVED", "The product reaches the Fock state " + std::to_string(m) +
                                       ", which the space lacks. Use a space that has it, or drop such "
                                       "states with project: true.");
    }
  }

  Complex plainEntry(State m, State n) const {
    const bool agreeOutsideBlocks = ((m ^ n) & ~byBlock_.bits()) == 0;
    Complex value = agreeOutsideBlocks ? 1 : 0;
    for (const BlockOperator& factor : product_.factors) {
      const auto column = factor.column(n);
      const auto entry = std::ranges::lower_bound(column, m & factor.bits, {}, &Entry::row);
      if (entry == column.end() || entry->row != (m & factor.bits)) return 0;
      value *= entry->value;
    }
    return value;
  }

  double sign(State m, State n) const {
    if (product_.kind == ProductKind::plain) return 1;
    State earlier = 0, passed = 0;
    for (const BlockOperator& factor : product_.factors) {
      const State fermions = factor.bits & product_.space.fermions;
      if (__builtin_parityll((m ^ n) & fermions)) passed ^= earlier;
      earlier |= fermions;
    }
    const double ordered = byBlock_.sign(m) * byBlock_.sign(n) * paritySign(n & passed);
    return product_.kind == ProductKind::kron ? ordered * bySortedBlock_.sign(m ^ n) : ordered;
  }

  const GradedProduct& product_;
  Reservation reservation_;
  StateIndex index_;
  ModeOrder byBlock_, bySortedBlock_;
  double negligible_ = roundingNoise;
};

Complex withoutNegativeZero(Complex z) { return z + Complex(0, 0); }

}  // namespace

BlockOperator::BlockOperator(const Space& space, std::vector<int> someModes,
                             std::span<const State> fockNumbers, const StoredMatrix& matrix,
                             const Context& context)
    : modes(std::move(someModes)),
      bits(space.bitsOf(modes)),
      isComplex(matrix.isComplex),
      columnIndex_(matrix.size),
      offsets_(matrix.size + 2) {
  const ModeOrder order(space, modes);
  for (std::size_t k = 0; k < matrix.size; ++k) columnIndex_.insert(order.stateOf(fockNumbers[k]), k);
  matrix.forEachEntry(context, [&](std::size_t, std::size_t column, Complex value) {
    if (value != 0.0) ++offsets_[column + 2];
  });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  context.requireMemory(double(offsets_.back()) * sizeof(Entry), "The product");
  entries_.resize(offsets_.back());
  matrix.forEachEntry(context, [&](std::size_t row, std::size_t column, Complex value) {
    if (value != 0.0) entries_[offsets_[column + 1]++] = {order.stateOf(fockNumbers[row]), value};
  });
  finish();
}

BlockOperator::BlockOperator(const Space& space, std::vector<int> someModes,
                             std::span<const State> fockNumbers, Elements<const double> vector,
                             const Context& context)
    : modes(std::move(someModes)), bits(space.bitsOf(modes)), isComplex(vector.isComplex), columnIndex_(1) {
  requireFinite(vector.data, fockNumbers.size() * (isComplex ? 2 : 1), "A vector");
  context.requireMemory(double(fockNumbers.size()) * sizeof(Entry), "The product");
  const ModeOrder order(space, modes);
  columnIndex_.insert(0, 0);
  entries_.reserve(fockNumbers.size());
  for (std::size_t k = 0; k < fockNumbers.size(); ++k) {
    if (vector.get(k) != 0.0) entries_.push_back({order.stateOf(fockNumbers[k]), vector.get(k)});
  }
  offsets_ = {0, entries_.size()};
  finish();
}

void BlockOperator::finish() {
  for (std::size_t k = 0; k + 1 < offsets_.size(); ++k)
    std::ranges::sort(entries_.begin() + offsets_[k], entries_.begin() + offsets_[k + 1], {}, &Entry::row);
  for (const Entry& entry : entries_) largest = std::max(largest, std::abs(entry.value));
}

std::span<const Entry> BlockOperator::column(State state) const {
  const auto* found = columnIndex_.find(state & bits);
  if (!found) return {};
  return {entries_.data() + offsets_[found->position], entries_.data() + offsets_[found->position + 1]};
}

void denseProduct(const GradedProduct& product, std::span<const State> columns, double* out,
                  const Context& context) {
  const ColumnBuilder builder(product, context);
  const Elements<double> result{out, product.isComplex()};
  context.parallelRanges(columns.size(), columnsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t column = begin; column < end; ++column) {
      builder.forEach(columns[column], [&](std::size_t row, Complex value) {
        result.set(row * columns.size() + column, withoutNegativeZero(value));
      });
    }
  });
}

StoredMatrix sparseProduct(const GradedProduct& product, const Context& context) {
  const ColumnBuilder builder(product, context);
  StoredMatrix matrix;
  const std::size_t size = matrix.size = product.states.size(), width = product.isComplex() ? 2 : 1;
  matrix.isSparse = true;
  matrix.isComplex = product.isComplex();
  double bound = 0;
  for (const State n : product.states) bound += std::min(builder.combinations(n), double(size));
  context.requireMemory(2 * bound * (sizeof(std::uint32_t) + sizeof(double) * width), "The product");
  if (bound * width > UINT32_MAX)
    throw Error("LIMIT_EXCEEDED", "The product has more entries than a sparse matrix can hold.");

  std::vector<std::uint32_t> next(size + 1);
  for (const State n : product.states) builder.forEach(n, [&](std::size_t row, Complex) { ++next[row + 1]; });
  matrix.rowOffsets = Buffer<std::uint32_t>(size + 1);
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::ranges::copy(next, matrix.rowOffsets.begin());
  matrix.columns = Buffer<std::uint32_t>(next.back());
  matrix.values = Buffer<double>(next.back() * width);
  const Elements<double> values{matrix.values.data(), matrix.isComplex};
  for (std::size_t column = 0; column < size; ++column) {
    builder.forEach(product.states[column], [&](std::size_t row, Complex value) {
      matrix.columns[next[row]] = column;
      values.set(next[row]++, withoutNegativeZero(value));
    });
  }
  return matrix;
}

}  // namespace fockspace
