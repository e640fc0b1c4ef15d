#include "subsystem/graded_product.hpp"

#include "subsystem/block_columns.hpp"
#include "subsystem/long_order.hpp"
#include "subsystem/mode_order.hpp"

namespace fockspace {
namespace {

// Relative to the largest entry: what the rounding of an earlier computation can leave where 0 belongs.
constexpr double roundingNoise = 1e-14;
constexpr std::size_t columnsPerTask = 16;

std::vector<int> modesByBlock(const GradedProduct& product, bool sortsEach) {
  std::vector<int> modes;
  for (const ProductFactor& factor : product.factors) {
    const auto first = modes.insert(modes.end(), factor.modes.begin(), factor.modes.end());
    if (sortsEach) std::sort(first, modes.end());
  }
  return modes;
}

template <typename Order>
class ColumnBuilder {
 public:
  using Bits = Order::Bits;
  using Block = BlockColumns<Order>;
  using List = decltype(Order::listOf({}, 0));

  ColumnBuilder(const GradedProduct& product, const Context& context)
      : product_(product),
        reservation_(context.reserve(product.states.size() / wordsFor(product.space.totalBits) *
                                         Order::bytesPerState(product.space.totalBits),
                                     "The product")),
        states_(Order::listOf(product.states, product.space.totalBits)),
        index_(states_.size()),
        byBlock_(product.space, modesByBlock(product, false)),
        bySortedBlock_(product.space, modesByBlock(product, true)) {
    for (std::size_t k = 0; k < states_.size(); ++k) index_.insert(states_[k], k);
    for (const ProductFactor& factor : product.factors)
      negligible_ *= blocks_.emplace_back(product.space, factor, context).largest;
  }

  const List& states() const { return states_; }

  double combinations(const Bits& n) const {
    double count = 1;
    for (const Block& factor : blocks_) count *= factor.column(n).size();
    return count;
  }

  // visit(row, value) for the entries of the column of state n.
  template <typename Visit>
  void forEach(const Bits& n, Visit visit) const {
    const double count = combinations(n);
    if (count == 0) return;
    if (!product_.projects || count <= states_.size()) return combine(0, n, n, 1, visit);
    for (std::size_t row = 0; row < states_.size(); ++row) {
      const Bits& m = states_[row];
      const Complex value = plainEntry(m, n);
      if (value != 0.0) visit(row, value * sign(m, n));
    }
  }

 private:
  template <typename Visit>
  void combine(std::size_t block, const Bits& m, const Bits& n, Complex value, Visit& visit) const {
    if (block < blocks_.size()) {
      const Block& factor = blocks_[block];
      for (const auto& entry : factor.column(n))
        combine(block + 1, m ^ (m & factor.bits) ^ entry.row, n, value * entry.value, visit);
    } else if (const auto* row = index_.find(m)) {
      visit(row->position, value * sign(m, n));
    } else if (!product_.projects && std::abs(value) > negligible_) {
      throw Error("NOT_CONSERVED", "The product reaches the Fock state " + Order::text(m) +
                                       ", which the space lacks. Use a space that has it, or drop such "
                                       "states with project: true.");
    }
  }

  Complex plainEntry(const Bits& m, const Bits& n) const {
    const bool agreeOutsideBlocks = ((m ^ n) & byBlock_.bits()) == (m ^ n);
    Complex value = agreeOutsideBlocks ? 1 : 0;
    for (const Block& factor : blocks_) {
      const auto column = factor.column(n);
      const auto entry = std::ranges::lower_bound(column, m & factor.bits, {}, &Block::Entry::row);
      if (entry == column.end() || entry->row != (m & factor.bits)) return 0;
      value *= entry->value;
    }
    return value;
  }

  double sign(const Bits& m, const Bits& n) const {
    if (product_.kind == ProductKind::plain) return 1;
    Bits earlier = 0, passed = 0;
    for (const Block& factor : blocks_) {
      if (paritySign((m ^ n) & factor.fermions) < 0) passed = passed ^ earlier;
      earlier = earlier | factor.fermions;
    }
    const double ordered = byBlock_.sign(m) * byBlock_.sign(n) * paritySign(n & passed);
    return product_.kind == ProductKind::kron ? ordered * bySortedBlock_.sign(m ^ n) : ordered;
  }

  const GradedProduct& product_;
  Reservation reservation_;
  List states_;
  Order::Index index_;
  Order byBlock_, bySortedBlock_;
  std::vector<Block> blocks_;
  double negligible_ = roundingNoise;
};

Complex withoutNegativeZero(Complex z) { return z + Complex(0, 0); }

template <typename Order>
void denseProductBy(const GradedProduct& product, Words columnWords, double* out, const Context& context) {
  const ColumnBuilder<Order> builder(product, context);
  const auto columns = Order::listOf(columnWords, product.space.totalBits);
  const Elements<double> result{out, product.isComplex()};
  context.parallelRanges(columns.size(), columnsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t column = begin; column < end; ++column) {
      builder.forEach(columns[column], [&](std::size_t row, Complex value) {
        result.set(row * columns.size() + column, withoutNegativeZero(value));
      });
    }
  });
}

template <typename Order>
StoredMatrix sparseProductBy(const GradedProduct& product, const Context& context) {
  const ColumnBuilder<Order> builder(product, context);
  StoredMatrix matrix;
  const std::size_t size = matrix.size = builder.states().size(), width = product.isComplex() ? 2 : 1;
  matrix.isSparse = true;
  matrix.isComplex = product.isComplex();
  double bound = 0;
  for (const auto& n : builder.states()) bound += std::min(builder.combinations(n), double(size));
  context.requireMemory(2 * bound * (sizeof(std::uint32_t) + sizeof(double) * width), "The product");
  if (bound * width > UINT32_MAX)
    throw Error("LIMIT_EXCEEDED", "The product has more entries than a sparse matrix can hold.");

  std::vector<std::uint32_t> next(size + 1);
  for (const auto& n : builder.states())
    builder.forEach(n, [&](std::size_t row, Complex) { ++next[row + 1]; });
  matrix.rowOffsets = Buffer<std::uint32_t>(size + 1);
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::ranges::copy(next, matrix.rowOffsets.begin());
  matrix.columns = Buffer<std::uint32_t>(next.back());
  matrix.values = Buffer<double>(next.back() * width);
  const Elements<double> values{matrix.values.data(), matrix.isComplex};
  for (std::size_t column = 0; column < size; ++column) {
    builder.forEach(builder.states()[column], [&](std::size_t row, Complex value) {
      matrix.columns[next[row]] = column;
      values.set(next[row]++, withoutNegativeZero(value));
    });
  }
  return matrix;
}

}  // namespace

void denseProduct(const GradedProduct& product, Words columns, double* out, const Context& context) {
  if (product.space.isWide()) return denseProductBy<LongOrder>(product, columns, out, context);
  denseProductBy<ModeOrder>(product, columns, out, context);
}

StoredMatrix sparseProduct(const GradedProduct& product, const Context& context) {
  return product.space.isWide() ? sparseProductBy<LongOrder>(product, context)
                                : sparseProductBy<ModeOrder>(product, context);
}

}  // namespace fockspace
