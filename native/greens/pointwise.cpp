#include "greens/pointwise.hpp"

#include <limits>
#include <vector>

namespace fockspace::greens {
namespace {

const Complex* operandAt(Samples operand, std::size_t point) {
  return operand[operand.points == 1 ? 0 : point];
}

// out = a·b, with a of rows × inner and b of inner × cols.
void product(const Complex* a, const Complex* b, std::size_t rows, std::size_t inner, std::size_t cols,
             Complex* out) {
  std::fill_n(out, rows * cols, 0);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t k = 0; k < inner; ++k) {
      const Complex factor = a[i * inner + k];
      if (factor == 0.0) continue;
      for (std::size_t j = 0; j < cols; ++j) out[i * cols + j] += factor * b[k * cols + j];
    }
  }
}

// Σ |a_ij| |a⁻¹_ji| bounds the relative change of det a over that of the elements. It does not depend on the
// scale of any row or column, so diag(1, 10⁻²⁰) is regular.
bool isRegular(const Complex* a, const Complex* inverse, std::size_t dim) {
  double sensitivity = 0;
  for (std::size_t i = 0; i < dim; ++i) {
    for (std::size_t j = 0; j < dim; ++j) {
      const Complex term = a[i * dim + j] * inverse[j * dim + i];
      sensitivity += std::abs(term.real()) + std::abs(term.imag());
    }
  }
  return sensitivity * 4 * std::numeric_limits<double>::epsilon() < 1;
}

}  // namespace

void addMultiple(Samples a, Complex factor, Samples b, Complex* out) {
  for (std::size_t point = 0; point < std::max(a.points, b.points); ++point) {
    const Complex *left = operandAt(a, point), *right = operandAt(b, point);
    for (std::size_t e = 0; e < a.width(); ++e) *out++ = left[e] + factor * right[e];
  }
}

void multiply(Samples a, Samples b, Complex* out, const Context& context) {
  const std::size_t dim = a.dim;
  context.parallelRanges(a.points, pointsPerTask(dim * dim * dim), [&](std::size_t begin, std::size_t end) {
    for (std::size_t point = begin; point < end; ++point) {
      product(a[point], operandAt(b, point), dim, dim, dim, out + point * a.width());
    }
  });
}

void transform(Samples a, const Complex* p, std::size_t rows, Complex* out, const Context& context) {
  const std::size_t dim = a.dim, cost = rows * dim * (rows + dim);
  std::vector<Complex> adjoint(dim * rows);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < dim; ++j) adjoint[j * rows + i] = std::conj(p[i * dim + j]);
  }
  context.parallelRanges(a.points, pointsPerTask(cost), [&](std::size_t begin, std::size_t end) {
    std::vector<Complex> half(rows * dim);
    for (std::size_t point = begin; point < end; ++point) {
      product(p, a[point], rows, dim, dim, half.data());
      product(half.data(), adjoint.data(), rows, dim, rows, out + point * rows * rows);
    }
  });
}

void transpose(Samples a, bool conjugate, Complex* out) {
  for (std::size_t point = 0; point < a.points; ++point) {
    for (std::size_t i = 0; i < a.dim; ++i) {
      for (std::size_t j = 0; j < a.dim; ++j) {
        const Complex z = a[point][j * a.dim + i];
        *out++ = {z.real(), conjugate ? 0 - z.imag() : z.imag()};
      }
    }
  }
}

// Gauss-Jordan elimination in place, with row pivoting.
bool invertMatrix(const Complex* a, std::size_t dim, Complex* inverse, std::size_t* pivots) {
  std::copy_n(a, dim * dim, inverse);
  const auto row = [&](std::size_t i) { return inverse + i * dim; };
  for (std::size_t k = 0; k < dim; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < dim; ++i) {
      if (magnitude(row(i)[k]) > magnitude(row(best)[k])) best = i;
    }
    if (row(best)[k] == 0.0) return false;
    pivots[k] = best;
    if (best != k) std::swap_ranges(row(k), row(k) + dim, row(best));
    const Complex reciprocal = 1.0 / std::exchange(row(k)[k], 1);
    for (std::size_t j = 0; j < dim; ++j) row(k)[j] *= reciprocal;
    for (std::size_t i = 0; i < dim; ++i) {
      if (i == k) continue;
      const Complex factor = std::exchange(row(i)[k], 0);
      for (std::size_t j = 0; j < dim; ++j) row(i)[j] -= factor * row(k)[j];
    }
  }
  for (std::size_t k = dim; k-- > 0;) {
    for (std::size_t i = 0; i < dim; ++i) std::swap(row(i)[k], row(i)[pivots[k]]);
  }
  return isRegular(a, inverse, dim);
}

void invert(Samples a, Complex* out, const Context& context) {
  std::vector<char> isSingular(a.points);
  context.parallelRanges(a.points, pointsPerTask(a.width() * a.dim), [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> pivots(a.dim);
    for (std::size_t point = begin; point < end; ++point) {
      isSingular[point] = !invertMatrix(a[point], a.dim, out + point * a.width(), pivots.data());
    }
  });
  const auto first = std::ranges::find(isSingular, 1);
  if (first == isSingular.end()) return;
  throw Error("SINGULAR_MATRIX", "The matrix is singular.", first - isSingular.begin());
}

void place(Samples a, const Placement& placement, Complex* out) {
  const auto& [rows, cols, top, left, outDim] = placement;
  for (std::size_t point = 0; point < a.points; ++point) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      Complex* target = out + (point * outDim + top + i) * outDim + left;
      for (const unsigned col : cols) *target++ = a[point][rows[i] * a.dim + col];
    }
  }
}

double distance(Samples a, Samples b) {
  double largest = 0;
  for (std::size_t point = 0; point < a.points; ++point) {
    for (std::size_t e = 0; e < a.width(); ++e) {
      const Complex difference = a[point][e] - operandAt(b, point)[e];
      // The cheap bound, with 1.5 > √2, spares most square roots.
      if (1.5 * magnitude(difference) > largest) largest = std::max(largest, std::abs(difference));
    }
  }
  return largest;
}

}  // namespace fockspace::greens
