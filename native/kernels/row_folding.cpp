#include "kernels/row_folding.hpp"

#include <algorithm>

#include "simd/block_plan.hpp"

namespace fockspace {
namespace {

constexpr std::size_t elementsPerTask = 32768;

// Mirroring transposes, so it goes through squares that fit the first-level cache.
constexpr std::size_t mirroredRows = 32, mirroredColumns = 64;

template <typename Number>
Number narrowed(Complex z) {
  if constexpr (std::is_floating_point_v<Number>) {
    return Number(z.real());
  } else {
    return Number(z);
  }
}

template <typename Number>
void unfoldTies(const OrbitLayout::Segment& segment, const Number* x, Number* row) {
  if (segment.count == 0) {
    std::fill(row + segment.firstColumn, row + segment.endColumn, Number());
    return;
  }
  for (std::size_t column = segment.firstColumn; column < segment.endColumn; ++column) {
    const auto& [position, amplitude] = segment.ties->byColumn[column - segment.firstColumn];
    // A column that vanishes may point past the last vector.
    row[column] = narrowed<Number>(amplitude) * x[std::min(position, segment.count - 1)];
  }
}

template <typename Real, typename Number>
double foldTies(const OrbitLayout::Segment& segment, const Number* row, Real keep, const Number* x,
                Number* y) {
  double dot = 0;
  for (std::size_t k = 0; k < segment.count; ++k) {
    const std::size_t column = segment.ties->columns[k];
    const Number value =
        row[column] / Real(segment.ties->byColumn[column - segment.firstColumn].amplitude.real());
    y[k] = keep != 0 ? value + keep * y[k] : value;
    dot += std::real(x[k]) * std::real(y[k]) + std::imag(x[k]) * std::imag(y[k]);
  }
  return dot;
}

// HalfImages::mirrored for some kept rows of one block, with what depends on the row or the column alone
// taken out of the inner loop.
template <typename Number>
void mirrorRows(const OrbitLayout& layout, std::size_t begin, std::size_t end, std::size_t endColumn,
                Number* blocks) {
  const HalfImages& images = layout.images();
  const auto& rows = images.keptRows();
  const auto mirrors = images.mirrors(rows[begin].block);
  struct Source {
    const Number* row;
    Number factor;
    std::size_t variant;
  } sources[mirroredColumns];
  // By row, and by the element and the parity of a column.
  const std::size_t variants = images.orbits().order();
  std::vector<std::pair<std::uint32_t, Number>> ofRows;
  for (std::size_t r = begin; r < end; ++r) {
    for (std::size_t variant = 0; variant < variants; ++variant) {
      const std::uint32_t image = images.columnImages(variant / 2, mirrors[0].block)[rows[r].mirrorColumn];
      const double sign = HalfImages::signOf(image) * (rows[r].isOdd && variant % 2 == 1 ? -1 : 1);
      ofRows.emplace_back(image & ~HalfImages::negated, narrowed<Number>(sign * rows[r].mirrorFactor));
    }
  }
  for (std::size_t first = layout.heldColumns(begin); first < endColumn; first += mirroredColumns) {
    const std::size_t count = std::min(mirroredColumns, endColumn - first);
    for (std::size_t c = 0; c < count; ++c) {
      const auto& [row, block, isOdd] = mirrors[first + c];
      sources[c] = {blocks + rows[row.kept].offset, narrowed<Number>(row.factor), 2 * row.element + isOdd};
    }
    for (std::size_t r = begin; r < end; ++r) {
      Number* target = blocks + rows[r].offset + first;
      const auto* ofRow = &ofRows[(r - begin) * variants];
      for (std::size_t c = std::max(first, layout.heldColumns(r)) - first; c < count; ++c) {
        const auto [column, factor] = ofRow[sources[c].variant];
        target[c] = factor * sources[c].factor * sources[c].row[column];
      }
    }
  }
}

// The same for as many of the last columns as are a plain transposition, which they are if the exchange is
// the only symmetry. Returns the first of them.
template <typename Real>
std::size_t transposeLastColumns(const OrbitLayout& layout, std::size_t begin, std::size_t end, Real* blocks,
                                 const simd::Routines& routines) {
  const HalfImages& images = layout.images();
  const auto& rows = images.keptRows();
  const auto mirrors = images.mirrors(rows[begin].block);
  const std::size_t height = routines.lanes * sizeof(double) / sizeof(Real);
  const Real* sources[2 * simd::maxLanes];
  Real *targets[mirroredRows], rowFactors[mirroredRows], columnFactors[2 * simd::maxLanes];
  std::size_t first = mirrors.size();
  if (images.orbits().order() > 2) return first;
  for (std::size_t r = begin; r < end; ++r) {
    if (rows[r].mirrorColumn != rows[begin].mirrorColumn + (r - begin) || rows[r].isOdd != rows[begin].isOdd)
      return first;
    rowFactors[r - begin] = rows[r].mirrorFactor.real();
  }
  while (first >= layout.heldColumns(end - 1) + height) {
    first -= height;
    for (std::size_t c = 0; c < height; ++c) {
      const auto& [row, block, isOdd] = mirrors[first + c];
      sources[c] = blocks + rows[row.kept].offset + rows[begin].mirrorColumn;
      columnFactors[c] = row.factor.real() * (isOdd && rows[begin].isOdd ? -1 : 1);
    }
    for (std::size_t r = begin; r < end; ++r) targets[r - begin] = blocks + rows[r].offset + first;
    if constexpr (std::is_same_v<Real, float>) {
      routines.transposeFloatsInto({sources, targets, rowFactors, columnFactors, end - begin});
    } else {
      routines.transposeInto({sources, targets, rowFactors, columnFactors, end - begin});
    }
  }
  return first;
}

template <typename Real>
auto* asComplex(Real* numbers) {
  using Number = std::complex<std::remove_const_t<Real>>;
  return reinterpret_cast<std::conditional_t<std::is_const_v<Real>, const Number, Number>*>(numbers);
}

}  // namespace

template <typename Real>
void RowFolding<Real>::unfold(const Real* x, Real* blocks, const Context& context) const {
  if (firstRow == endRow) return;
  const auto& rows = layout.images().keptRows();
  const std::size_t parts = isComplex ? 2 : 1, first = layout.firstOfRow(firstRow);
  // By equal parts of x, as a solver's own loops go.
  const std::size_t size = layout.firstOfRow(endRow) - first, tasks = 1 + size / elementsPerTask;
  const auto rowAt = [&](std::size_t task) {
    return task == tasks ? endRow : std::max(firstRow, layout.firstRowFrom(first + size * task / tasks));
  };
  context.parallelFor(tasks, [&](std::size_t task, int) {
    for (std::size_t kept = rowAt(task), end = rowAt(task + 1); kept < end; ++kept) {
      Real* row = blocks + parts * (rows[kept].offset - rows[firstRow].offset);
      for (const OrbitLayout::Segment& segment : layout.segmentsOf(kept)) {
        const Real* source = x + parts * (segment.first - first);
        if (!segment.ties) {
          std::copy_n(source, parts * segment.count, row + parts * segment.firstColumn);
        } else if (isComplex) {
          unfoldTies(segment, asComplex(source), asComplex(row));
        } else {
          unfoldTies(segment, source, row);
        }
      }
    }
  });
}

template <typename Real>
void RowFolding<Real>::mirror(Real* blocks, const std::vector<bool>& isWanted, const Context& context) const {
  if (!layout.images().hasExchange()) return;
  std::vector<std::pair<std::size_t, std::size_t>> tasks;
  for (std::size_t b = 0, first = 0; b < isWanted.size(); ++b) {
    const std::size_t end = first + layout.images().kept().blocks()[b].rows.size();
    for (; isWanted[b] && first < end; first += mirroredRows)
      tasks.emplace_back(first, std::min(end, first + mirroredRows));
    first = end;
  }
  context.parallelFor(tasks.size(), [&](std::size_t t, int) {
    const auto [begin, end] = tasks[t];
    const std::size_t columns = layout.images().mirrors(layout.images().keptRows()[begin].block).size();
    if (isComplex) return mirrorRows(layout, begin, end, columns, asComplex(blocks));
    mirrorRows(layout, begin, end, transposeLastColumns(layout, begin, end, blocks, routines), blocks);
  });
}

template <typename Real>
double RowFolding<Real>::fold(std::size_t kept, const Real* values, double keep, const Real* x,
                              Real* y) const {
  const std::size_t parts = isComplex ? 2 : 1;
  double dot = 0;
  for (const OrbitLayout::Segment& segment : layout.segmentsOf(kept)) {
    const std::size_t at = parts * (segment.first - layout.firstOfRow(firstRow)),
                      numbers = parts * segment.count;
    if (segment.ties) {
      dot += isComplex
                 ? foldTies(segment, asComplex(values), Real(keep), asComplex(x + at), asComplex(y + at))
                 : foldTies(segment, values, Real(keep), x + at, y + at);
    } else if constexpr (std::is_same_v<Real, float>) {
      routines.floatCombine(1, 0, values + parts * segment.firstColumn, keep, y + at, numbers);
      dot += routines.floatDot(x + at, y + at, numbers);
    } else {
      routines.combine(1, 0, values + parts * segment.firstColumn, keep, y + at, numbers);
      dot += routines.dot(x + at, y + at, numbers);
    }
  }
  return dot;
}

template struct RowFolding<double>;
template struct RowFolding<float>;

}  // namespace fockspace
