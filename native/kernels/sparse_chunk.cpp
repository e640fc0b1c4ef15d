#include "kernels/sparse_chunk.hpp"

#include <algorithm>

namespace fockspace {
namespace {

// Columns are scattered, so x is fetched this many elements ahead. The list of columns is padded by as many.
constexpr std::size_t lookahead = 48;

// Element is how the vectors are stored, and Sum the same in double precision.
template <typename Value, typename Sum, typename Element>
double multiplyAs(const SparseChunk chunk, bool isSquare, const Element* x, Element* y, const Update update) {
  const Value* values = reinterpret_cast<const Value*>(chunk.values);
  double dot = 0;
  std::size_t e = 0;
  for (std::size_t r = 0; r < chunk.rows; ++r) {
    Sum sum = 0;
    for (const std::size_t end = chunk.rowEnds[r]; e < end; ++e) {
      __builtin_prefetch(x + chunk.columns[e + lookahead]);
      sum += values[chunk.codes[e]] * Sum(x[chunk.columns[e]]);
    }
    const std::size_t i = chunk.firstRow + r;
    sum *= update.scale;
    if (update.keep != 0) sum += update.keep * Sum(y[i]);
    if (isSquare) {
      sum += update.shift * Sum(x[i]);
      dot += std::real(std::conj(Sum(x[i])) * sum);
    }
    y[i] = Element(sum);
  }
  return dot;
}

template <typename T>
const T* append(std::byte*& memory, const std::vector<T>& values) {
  T* start = reinterpret_cast<T*>(memory);
  memory = reinterpret_cast<std::byte*>(std::ranges::copy(values, start).out);
  return start;
}

}  // namespace

template <typename Real>
double multiply(const SparseChunk& chunk, ChunkTypes types, const Real* x, Real* y, const Update& update) {
  if (!types.complexVectors) return multiplyAs<double, double>(chunk, types.isSquare, x, y, update);
  using Element = std::complex<Real>;
  const auto product =
      types.complexValues ? multiplyAs<Complex, Complex, Element> : multiplyAs<double, Complex, Element>;
  return product(chunk, types.isSquare, reinterpret_cast<const Element*>(x), reinterpret_cast<Element*>(y),
                 update);
}

template double multiply(const SparseChunk&, ChunkTypes, const double*, double*, const Update&);
template double multiply(const SparseChunk&, ChunkTypes, const float*, float*, const Update&);

SparseChunk ChunkBuilder::build(const RowBuilder& rows, std::size_t begin, std::size_t end,
                                bool complexValues) {
  complexValues_ = complexValues;
  valueCount_ = 0;
  values_.clear();
  rowEnds_.clear();
  columns_.clear();
  codes_.clear();
  slots_.assign(2048, 0);
  rows.to().forEach(begin, end, [&](std::size_t, Representative representative) {
    for (const Location& element : rows.row(representative, scratch_)) {
      columns_.push_back(element.index);
      codes_.push_back(codeOf(complexValues ? element.amplitude : element.amplitude.real()));
    }
    rowEnds_.push_back(columns_.size());
  });
  columns_.resize(columns_.size() + lookahead);
  return chunk_ = {begin, end - begin, values_.data(), rowEnds_.data(), columns_.data(), codes_.data()};
}

inline Complex ChunkBuilder::valueOf(std::size_t code) const {
  return complexValues_ ? Complex(values_[2 * code], values_[2 * code + 1]) : values_[code];
}

inline std::size_t ChunkBuilder::slotOf(Complex value) const {
  const auto bits = [](double part) { return std::bit_cast<std::uint64_t>(part + 0.0); };
  const std::uint64_t mixed = bits(value.real()) + std::rotl(bits(value.imag()), 21);
  std::size_t slot = (mixed ^ mixed >> 32) * 0x9e3779b97f4a7c15 >> 40;
  for (;; ++slot) {
    slot &= slots_.size() - 1;
    if (slots_[slot] == 0 || valueOf(slots_[slot] - 1) == value) return slot;
  }
}

inline std::uint16_t ChunkBuilder::codeOf(Complex value) {
  std::uint16_t& slot = slots_[slotOf(value)];
  if (slot != 0) return slot - 1;
  if (valueCount_ == mostValues) {
    throw Error("LIMIT_EXCEEDED", "A row of the operator has more than 65535 distinct matrix elements.");
  }
  values_.push_back(value.real());
  if (complexValues_) values_.push_back(value.imag());
  slot = ++valueCount_;
  if (4 * valueCount_ > slots_.size()) {
    slots_.assign(4 * slots_.size(), 0);
    for (std::size_t code = 0; code < valueCount_; ++code) slots_[slotOf(valueOf(code))] = code + 1;
  }
  return valueCount_ - 1;
}

std::size_t ChunkBuilder::bytes() const {
  return (8 * values_.size() + 4 * (rowEnds_.size() + columns_.size()) + 2 * codes_.size() + 7) / 8 * 8;
}

SparseChunk ChunkBuilder::copyTo(std::byte* memory) const {
  return {chunk_.firstRow,          chunk_.rows,           append(memory, values_), append(memory, rowEnds_),
          append(memory, columns_), append(memory, codes_)};
}

}  // namespace fockspace
