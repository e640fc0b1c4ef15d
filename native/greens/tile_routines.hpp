// Algebra on small complex matrices at several frequencies at once, one frequency in each lane of a register.
// As in simd/routines.hpp, the loops are compiled once for each instruction set.
#pragma once

#include <cstddef>

namespace fockspace::greens {

constexpr std::size_t tileSize = 8;

// One element of a matrix at `tileSize` frequencies. A matrix is an array of them, row after row.
struct alignas(64) Tile {
  double re[tileSize], im[tileSize];
};

// A matrix that is the same at every frequency, in compressed sparse rows.
struct SparseRows {
  struct Entry {
    double re, im;
    std::size_t column;
  };
  std::size_t rows, cols;
  const std::size_t* starts;
  const Entry* entries;
};

struct TileRoutines {
  // out[i] = −values[i], from interleaved complex numbers.
  void (*fillNegated)(const double* values, std::size_t count, Tile* out);
  // out[i·outStride] += factor·x[i·stride]. A stride of 0 repeats an element, or sums into one.
  void (*add)(double factor, const Tile* x, std::size_t stride, std::size_t count, Tile* out,
              std::size_t outStride);
  // out += factor·L X L†. `row` is scratch of length l.cols.
  void (*addTransformed)(double factor, const SparseRows& l, const Tile* x, Tile* row, Tile* out);
  // out = factor·A B, with A of rows × inner and B of inner × cols.
  void (*multiply)(double factor, const Tile* a, const Tile* b, std::size_t rows, std::size_t inner,
                   std::size_t cols, Tile* out);
  // out[i·stride] = x[i·stride]·factors[i]
  void (*multiplyEach)(const Tile* x, const Tile* factors, std::size_t count, std::size_t stride, Tile* out);
  // In place and without pivoting. Returns a bit for each lane that needed pivoting, and is spoilt.
  unsigned (*invert)(Tile* matrix, std::size_t dim);
};

const TileRoutines& tileRoutines();

extern const TileRoutines baselineTileRoutines, avx2TileRoutines, avx512TileRoutines;

}  // namespace fockspace::greens
