#include "kernels/assembly.hpp"

#include <algorithm>

#include "basis/conversion.hpp"

namespace fockspace {
namespace {

constexpr std::size_t grain = 512;

// visit(column, value) in ascending order, with repeated columns summed.
template <typename Visit>
void forEachElement(std::span<Location> row, Visit visit) {
  std::ranges::sort(row, {}, &Location::index);
  for (auto element = row.begin(); element != row.end();) {
    const std::size_t column = element->index;
    Complex sum = 0;
    double summed = 0;
    for (; element != row.end() && element->index == column; ++element) {
      sum += element->amplitude;
      summed += roughMagnitude(element->amplitude);
    }
    if (withoutRoundingNoise(sum, summed) != 0.0) visit(column, sum);
  }
}

// visit(i, column, value), in parallel over the rows.
template <typename Visit>
void forEachElement(const RowBuilder& rows, const Context& context, Visit visit) {
  context.parallelRanges(rows.to().size(), grain, [&](std::size_t begin, std::size_t end) {
    RowBuilder::Scratch scratch;
    rows.to().forEach(begin, end, [&](std::size_t i, Representative representative) {
      forEachElement(rows.row(representative, scratch),
                     [&](std::size_t j, Complex value) { visit(i, j, value); });
    });
  });
}

}  // namespace

CompressedRows assembleSparse(const RowBuilder& rows, bool isComplex, const Context& context) {
  const std::size_t size = rows.to().size(), parts = isComplex ? 2 : 1;
  const auto requireRoom = [&](double elements) {
    // Twice: here, and in the arrays that JavaScript gets.
    constexpr double indexBytes = sizeof(std::uint32_t);
    context.requireMemory(2 * (indexBytes * size + elements * (indexBytes + sizeof(double) * parts)),
                          "The sparse matrix");
    if (std::max<double>({elements, double(size), double(rows.from().size())}) < UINT32_MAX) return;
    throw Error("LIMIT_EXCEEDED", "A sparse matrix must have fewer than 2^32 rows, columns and elements.");
  };
  requireRoom(size * rows.meanRowLength());

  CompressedRows matrix;
  std::vector<std::uint32_t> filled(size);
  forEachElement(rows, context, [&](std::size_t i, std::size_t, Complex) { ++filled[i]; });
  requireRoom(std::accumulate(filled.begin(), filled.end(), 0.0));
  for (std::uint32_t& count : filled) {
    const std::uint32_t start = matrix.rowOffsets.back();
    matrix.rowOffsets.push_back(start + count);
    count = start;  // from here on, where the row's next element goes
  }
  matrix.columns.resize(matrix.rowOffsets.back());
  matrix.values.resize(matrix.columns.size() * parts);
  const Elements<double> values{matrix.values.data(), isComplex};
  forEachElement(rows, context, [&](std::size_t i, std::size_t j, Complex value) {
    matrix.columns[filled[i]] = j;
    values.set(filled[i]++, value);
  });
  return matrix;
}

void assembleDense(const RowBuilder& rows, bool isComplex, double* matrix, std::size_t rowStride,
                   std::size_t columnStride, const Context& context) {
  const Elements<double> elements{matrix, isComplex};
  forEachElement(rows, context, [&](std::size_t i, std::size_t j, Complex value) {
    elements.set(i * rowStride + j * columnStride, value);
  });
}

}  // namespace fockspace
