// A factor of a graded product by columns, with its states in the bits of the whole space. `Order` is
// ModeOrder, or on a wide space LongOrder.
#pragma once

#include "linalg/finite.hpp"
#include "subsystem/graded_product.hpp"

namespace fockspace {

template <typename Order>
class BlockColumns {
 public:
  using Bits = Order::Bits;
  struct Entry {
    Bits row;
    Complex value;
  };

  BlockColumns(const Space& space, const ProductFactor& factor, const Context& context)
      : columnIndex_(factor.matrix ? factor.matrix->size : 1) {
    const Order order(space, factor.modes);
    std::vector<int> fermionModes;
    std::size_t width = 0;
    for (const int mode : factor.modes) {
      width += space.modes[mode].width;
      if (space.modes[mode].kind == ModeKind::fermion) fermionModes.push_back(mode);
    }
    bits = order.bits();
    fermions = Order(space, fermionModes).bits();
    const auto fockNumbers = Order::listOf(factor.fockNumbers, width);
    const double bytesPerEntry = sizeof(Entry) + (space.isWide() ? Order::bytesPerState(space.totalBits) : 0);
    const auto stateAt = [&](std::size_t k) { return order.stateOf(fockNumbers[k]); };
    if (factor.matrix) {
      readMatrix(*factor.matrix, stateAt, bytesPerEntry, context);
    } else {
      context.requireMemory(fockNumbers.size() * bytesPerEntry, "The product");
      readVector(factor.vector, fockNumbers.size(), stateAt);
    }
    for (std::size_t k = 0; k + 1 < offsets_.size(); ++k)
      std::ranges::sort(entries_.begin() + offsets_[k], entries_.begin() + offsets_[k + 1], {}, &Entry::row);
    for (const Entry& entry : entries_) largest = std::max(largest, std::abs(entry.value));
  }

  // By ascending row. Empty if the block's space lacks the state.
  std::span<const Entry> column(const Bits& state) const {
    const auto* found = columnIndex_.find(state & bits);
    if (!found) return {};
    return {entries_.data() + offsets_[found->position], entries_.data() + offsets_[found->position + 1]};
  }

  Bits bits, fermions;
  double largest = 0;

 private:
  void readMatrix(const StoredMatrix& matrix, auto stateAt, double bytesPerEntry, const Context& context) {
    offsets_.resize(matrix.size + 2);
    for (std::size_t k = 0; k < matrix.size; ++k) columnIndex_.insert(stateAt(k), k);
    matrix.forEachEntry(context, [&](std::size_t, std::size_t column, Complex value) {
      if (value != 0.0) ++offsets_[column + 2];
    });
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    context.requireMemory(offsets_.back() * bytesPerEntry, "The product");
    entries_.resize(offsets_.back());
    matrix.forEachEntry(context, [&](std::size_t row, std::size_t column, Complex value) {
      if (value != 0.0) entries_[offsets_[column + 1]++] = {stateAt(row), value};
    });
  }

  void readVector(Elements<const double> vector, std::size_t size, auto stateAt) {
    requireFinite(vector.data, size * (vector.isComplex ? 2 : 1), "A vector");
    columnIndex_.insert(0, 0);
    entries_.reserve(size);
    for (std::size_t k = 0; k < size; ++k) {
      if (vector.get(k) != 0.0) entries_.push_back({stateAt(k), vector.get(k)});
    }
    offsets_ = {0, entries_.size()};
  }

  Order::Index columnIndex_;
  std::vector<std::size_t> offsets_;
  std::vector<Entry> entries_;
};

}  // namespace fockspace
