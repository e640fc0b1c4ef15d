// The routines of tile_routines.hpp, for the instruction set of the file that includes this one.
#pragma once

#include "greens/tile_routines.hpp"
#include "simd/pack.hpp"

namespace fockspace::greens {
namespace {

using simd::lanes;
using simd::Pack;

struct ComplexPack {
  Pack re, im;

  FOCKSPACE_INLINE Pack norm() const { return re * re + im * im; }

  // += (a + ib)·z, for numbers or packs a and b.
  template <typename Real>
  FOCKSPACE_INLINE void addProduct(Real a, Real b, ComplexPack z) {
    re = re + a * z.re - b * z.im;
    im = im + a * z.im + b * z.re;
  }
};

// The lanes of a tile that fit in one register.
struct Part {
  std::size_t first;

  FOCKSPACE_INLINE ComplexPack read(const Tile& tile) const {
    return {simd::load(tile.re + first), simd::load(tile.im + first)};
  }
  FOCKSPACE_INLINE void write(Tile& tile, ComplexPack z) const {
    simd::store(tile.re + first, z.re);
    simd::store(tile.im + first, z.im);
  }
};

template <typename Visit>
FOCKSPACE_INLINE void forParts(const Visit& visit) {
  FOCKSPACE_UNROLL for (std::size_t first = 0; first < tileSize; first += lanes) visit(Part{first});
}

[[gnu::flatten]] void fillNegated(const double* values, std::size_t count, Tile* out) {
  for (std::size_t i = 0; i < count; ++i) {
    const ComplexPack z{Pack{} - values[2 * i], Pack{} - values[2 * i + 1]};
    forParts([&](Part part) { part.write(out[i], z); });
  }
}

[[gnu::flatten]] void add(double factor, const Tile* x, std::size_t stride, std::size_t count, Tile* out,
                          std::size_t outStride) {
  for (std::size_t i = 0; i < count; ++i, x += stride, out += outStride) {
    forParts([&](Part part) {
      const ComplexPack term = part.read(*x), sum = part.read(*out);
      part.write(*out, {sum.re + factor * term.re, sum.im + factor * term.im});
    });
  }
}

// Row by row: first that of L X, then its products with the rows of L*.
[[gnu::flatten]] void addTransformed(double factor, const SparseRows& sparse, const Tile* x, Tile* row,
                                     Tile* out) {
  const SparseRows l = sparse;
  for (std::size_t i = 0; i < l.rows; ++i, out += l.rows) {
    const SparseRows::Entry *begin = l.entries + l.starts[i], *end = l.entries + l.starts[i + 1];
    if (begin == end) continue;
    for (std::size_t j = 0; j < l.cols; ++j) {
      forParts([&](Part part) {
        ComplexPack sum{};
        for (const auto* e = begin; e < end; ++e)
          sum.addProduct(e->re, e->im, part.read(x[e->column * l.cols + j]));
        part.write(row[j], {factor * sum.re, factor * sum.im});
      });
    }
    for (std::size_t j = 0; j < l.rows; ++j) {
      const SparseRows::Entry *first = l.entries + l.starts[j], *last = l.entries + l.starts[j + 1];
      if (first == last) continue;
      forParts([&](Part part) {
        ComplexPack sum = part.read(out[j]);
        for (const auto* e = first; e < last; ++e) sum.addProduct(e->re, -e->im, part.read(row[e->column]));
        part.write(out[j], sum);
      });
    }
  }
}

[[gnu::flatten]] void multiply(double factor, const Tile* a, const Tile* b, std::size_t rows,
                               std::size_t inner, std::size_t cols, Tile* out) {
  for (std::size_t i = 0; i < rows; ++i, a += inner) {
    for (std::size_t j = 0; j < cols; ++j, ++out) {
      forParts([&](Part part) {
        ComplexPack sum{};
        for (std::size_t k = 0; k < inner; ++k) {
          const ComplexPack left = part.read(a[k]);
          sum.addProduct(left.re, left.im, part.read(b[k * cols + j]));
        }
        part.write(*out, {factor * sum.re, factor * sum.im});
      });
    }
  }
}

[[gnu::flatten]] void multiplyEach(const Tile* x, const Tile* factors, std::size_t count, std::size_t stride,
                                   Tile* out) {
  for (std::size_t i = 0; i < count; ++i) multiply(1, x + i * stride, factors + i, 1, 1, 1, out + i * stride);
}

// Gauss-Jordan elimination. Returns the summed squares of the multipliers, which is NaN after a pivot of 0.
FOCKSPACE_INLINE Pack eliminate(Part part, Tile* matrix, std::size_t dim) {
  Pack growth{};
  for (std::size_t k = 0; k < dim; ++k) {
    Tile* pivotRow = matrix + k * dim;
    const ComplexPack pivot = part.read(pivotRow[k]);
    const Pack scale = 1 / pivot.norm();
    growth += scale * pivot.norm();
    part.write(pivotRow[k], {Pack{} + 1, Pack{}});
    for (std::size_t j = 0; j < dim; ++j) {
      ComplexPack scaled{};
      scaled.addProduct(pivot.re * scale, -pivot.im * scale, part.read(pivotRow[j]));
      part.write(pivotRow[j], scaled);
      if (j > k) growth += scaled.norm();
    }
    for (std::size_t i = 0; i < dim; ++i) {
      if (i == k) continue;
      Tile* row = matrix + i * dim;
      const ComplexPack factor = part.read(row[k]);
      part.write(row[k], {Pack{}, Pack{}});
      for (std::size_t j = 0; j < dim; ++j) {
        ComplexPack element = part.read(row[j]);
        element.addProduct(-factor.re, -factor.im, part.read(pivotRow[j]));
        part.write(row[j], element);
      }
    }
  }
  return growth;
}

// z − H − Σ has a definite imaginary part, so its pivots are small only very near the real axis.
[[gnu::flatten]] unsigned invert(Tile* matrix, std::size_t dim) {
  constexpr double largestGrowth = 1e5;
  unsigned spoilt = 0;
  for (std::size_t first = 0; first < tileSize; first += lanes) {
    const Pack growth = eliminate(Part{first}, matrix, dim);
    if (simd::sumOf(growth) < largestGrowth) continue;
    for (std::size_t i = 0; i < lanes; ++i) {
      if (!(growth[i] < largestGrowth)) spoilt |= 1u << (first + i);
    }
  }
  return spoilt;
}

constexpr TileRoutines compiledTileRoutines{fillNegated, add, addTransformed, multiply, multiplyEach, invert};

}  // namespace
}  // namespace fockspace::greens
