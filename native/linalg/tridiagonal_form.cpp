#include "linalg/tridiagonal_form.hpp"

#include <cmath>

#include "linalg/blas_ranges.hpp"
#include "linalg/typed_blas.hpp"
#include "runtime/buffer.hpp"
#include "simd/matrix_routines.hpp"

namespace fockspace {
namespace {

using namespace lapack;

// Wider panels make the matrix products faster, and the serial work within a panel longer.
constexpr std::size_t panelWidth = 32, backPanelWidth = 96, columnsPerTask = 192, mostStrips = 32;

}  // namespace

TridiagonalFormScalars::TridiagonalFormScalars(double n)
    : held((mostStrips + 4) * n),
      reducing(3 * panelWidth * n),
      transforming((n / 2 + 4 * backPanelWidth) * n) {}

template <typename Scalar>
TridiagonalForm<Scalar>::TridiagonalForm(Scalar* matrix, std::size_t n, const Context& context)
    : diagonal(n),
      offDiagonal(n),
      matrix_(matrix),
      n_(n),
      context_(context),
      taus_(n),
      partialProducts_(mostStrips * n) {
  // V, W and V again, so that the rest of the matrix loses V W† + W V† = [V W] [W V]† in one product.
  Buffer<Scalar> panels(3 * panelWidth * n);
  for (std::size_t first = 0; first + 1 < n; first += panelWidth) {
    const std::size_t width = std::min(panelWidth, n - 1 - first), rest = first + width;
    Scalar *v = panels.data(), *w = v + width * n;
    reducePanel(first, width, v, w);
    std::copy_n(v, width * n, w + width * n);
    parallelBlasRanges(context, n - rest, columnsPerTask / 2, [&](std::size_t begin, std::size_t columns) {
      const std::size_t corner = rest + begin;
      gemm("N", "C", n - corner, columns, 2 * width, -1, v + corner, n, w + corner, n, 1, at(corner, corner),
           n);
    });
  }
  diagonal[n - 1] = std::real(*at(n - 1, n - 1));
}

// Within a panel the matrix is A - V W† - W V†, and each column is brought up to date when its turn comes.
template <typename Scalar>
void TridiagonalForm<Scalar>::reducePanel(std::size_t first, std::size_t width, Scalar* v, Scalar* w) {
  Scalar factors[panelWidth];
  for (std::size_t done = 0; done < width; ++done) {
    const std::size_t column = first + done, below = column + 1, length = n_ - below;
    const std::pair<const Scalar*, const Scalar*> corrections[] = {{v, w}, {w, v}};
    Scalar *reflector = v + done * n_, *image = w + done * n_;
    {
      const BlasScope scope(context_);
      for (const auto& [left, right] : corrections) {
        for (std::size_t k = 0; k < done; ++k) factors[k] = conjugate(right[column + k * n_]);
        gemv("N", length + 1, done, -1, left + column, n_, factors, 1, at(column, column));
      }
      taus_[column] = makeReflector(length, at(below, column));
    }
    diagonal[column] = std::real(*at(column, column));
    offDiagonal[column] = std::real(std::exchange(*at(below, column), 1));
    std::copy_n(at(below, column), length, reflector + below);

    multiplyTrailing(below, reflector, image);
    const BlasScope scope(context_);
    for (const auto& [left, right] : corrections) {
      gemv("C", length, done, 1, right + below, n_, reflector + below, 0, factors);
      gemv("N", length, done, -1, left + below, n_, factors, 1, image + below);
    }
    // w = tau A v - |tau|² <v|A|v> v / 2
    Scalar expectation = 0;
    gemv("C", length, 1, 1, reflector + below, n_, image + below, 0, &expectation);
    const Scalar tau = taus_[column];
    const double along = std::norm(tau) * std::real(expectation) / 2;
    for (std::size_t row = below; row < n_; ++row) image[row] = tau * image[row] - along * reflector[row];
  }
}

// y = A x in the rows and columns from `first` on. Strips of equal area each sum into a vector of their own.
template <typename Scalar>
void TridiagonalForm<Scalar>::multiplyTrailing(std::size_t first, const Scalar* x, Scalar* y) {
  const std::size_t size = n_ - first,
                    strips = std::clamp<std::size_t>(size / 512 * 2, size < 256 ? 1 : 2, mostStrips);
  const auto start = [&](std::size_t strip) {
    const std::size_t columns = size * (1 - std::sqrt(1 - double(strip) / strips));
    return strip < strips ? first + columns - columns % simd::columnsPerSweep : n_;
  };
  context_.parallelFor(strips, [&](std::size_t task, int) {
    // Back and forth, so that each product begins with what the last one left in the cache.
    const std::size_t strip = first % 2 ? task : strips - 1 - task;
    Scalar* partial = &partialProducts_[strip * n_];
    std::fill(partial + start(strip), partial + n_, 0);
    addColumns(start(strip), start(strip + 1), x, partial);
  });
  std::fill(y + first, y + n_, 0);
  for (std::size_t strip = 0; strip < strips; ++strip) {
    const Scalar* partial = &partialProducts_[strip * n_];
    for (std::size_t row = start(strip); row < n_; ++row) y[row] += partial[row];
  }
}

// Adds to y what these columns of the lower triangle, and the rows that mirror them, make of x.
// Only the last columns of the matrix may be fewer than a sweep.
template <typename Scalar>
void TridiagonalForm<Scalar>::addColumns(std::size_t begin, std::size_t end, const Scalar* x,
                                         Scalar* y) const {
  constexpr std::size_t parts = sizeof(Scalar) / sizeof(double);
  const auto sweepColumns = simd::matrixRoutines().sweepColumns[isComplexType<Scalar>];
  const auto in = [](const Scalar* numbers) { return reinterpret_cast<const double*>(numbers); };
  const auto out = [](Scalar* numbers) { return reinterpret_cast<double*>(numbers); };
  for (std::size_t first = begin; first < end; first += simd::columnsPerSweep) {
    const std::size_t last = std::min(first + simd::columnsPerSweep, end);
    Scalar sums[simd::columnsPerSweep] = {};
    if (last < n_) {
      sweepColumns({in(at(last, first)), parts * n_, parts * (n_ - last), in(x + first), in(x + last),
                    out(y + last), out(sums)});
    }
    for (std::size_t column = first; column < last; ++column) {
      Scalar sum = sums[column - first] + std::real(*at(column, column)) * x[column];
      for (std::size_t row = column + 1; row < last; ++row) {
        y[row] += *at(row, column) * x[column];
        sum += conjugate(*at(row, column)) * x[row];
      }
      y[column] += sum;
    }
  }
}

template <typename Scalar>
void TridiagonalForm<Scalar>::transformBack(const double* z) && {
  // The reflectors of a panel together are 1 - V T V†, on the rows from `top` on.
  struct Panel {
    std::size_t top, width;
    Buffer<Scalar> v, t;
  };
  std::vector<Panel> panels((n_ - 1 + backPanelWidth - 1) / backPanelWidth);
  parallelBlasRanges(context_, n_ - 1, backPanelWidth, [&](std::size_t first, std::size_t width) {
    const std::size_t top = first + 1, height = n_ - top;
    Panel panel{top, width, Buffer<Scalar>(height * width), Buffer<Scalar>(width * width)};
    for (std::size_t k = 0; k < width; ++k)
      std::copy_n(at(top + k, first + k), height - k, &panel.v[k + k * height]);
    joinReflectors(height, width, panel.v.data(), &taus_[first], panel.t.data());
    panels[first / backPanelWidth] = std::move(panel);
  });
  context_.parallelRanges(n_ * n_, 1 << 18, [&](std::size_t begin, std::size_t end) {
    std::copy(z + begin, z + end, matrix_ + begin);
  });
  Buffer<Scalar> overlaps(backPanelWidth * n_), weights(backPanelWidth * n_);
  // An even number of equal ranges.
  const std::size_t tasks = 2 * (1 + n_ / (2 * columnsPerTask)), grain = (n_ + tasks - 1) / tasks;
  for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel) {
    const std::size_t height = n_ - panel->top, width = panel->width;
    parallelBlasRanges(context_, n_, grain, [&](std::size_t first, std::size_t columns) {
      Scalar *target = at(panel->top, first), *overlap = &overlaps[first * width],
             *weight = &weights[first * width];
      gemm("C", "N", width, columns, height, 1, panel->v.data(), height, target, n_, 0, overlap, width);
      gemm("N", "N", width, columns, width, 1, panel->t.data(), width, overlap, width, 0, weight, width);
      gemm("N", "N", height, columns, width, -1, panel->v.data(), height, weight, width, 1, target, n_);
    });
  }
}

template class TridiagonalForm<double>;
template class TridiagonalForm<Z>;

}  // namespace fockspace
