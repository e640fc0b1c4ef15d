// Between the samples of a function and tiles, and the inverse of a matrix of tiles.
#pragma once

#include <vector>

#include "greens/samples.hpp"
#include "greens/tile_routines.hpp"
#include "runtime/error.hpp"

namespace fockspace::greens {

inline std::size_t tilesFor(std::size_t points) { return (points + tileSize - 1) / tileSize; }

inline Complex laneOf(const Tile& tile, std::size_t lane) { return {tile.re[lane], tile.im[lane]}; }

inline void setLane(Tile& tile, std::size_t lane, Complex z) {
  tile.re[lane] = z.real();
  tile.im[lane] = z.imag();
}

// [tile][row][column]. The last point fills the rest of the last tile.
std::vector<Tile> toTiles(Samples samples);

// Writes the first `points` lanes of `width` tiles as [point][element].
void fromTiles(const Tile* tiles, std::size_t width, std::size_t points, Complex* out);

// What a sum over a lattice throws if z − H − Σ is singular.
Error poleOnMesh();

// The scratch of one thread.
class TileInverter {
 public:
  static double bytes(double dim) { return (2 * sizeof(Tile) + 2 * sizeof(Complex)) * dim * dim; }

  // The inverse of what build(Tile* matrix) writes, valid until the next call. Throws poleOnMesh().
  template <typename Build>
  const Tile* invert(std::size_t dim, const Build& build) {
    inverse_.resize(dim * dim);
    build(inverse_.data());
    if (const unsigned spoilt = routines_.invert(inverse_.data(), dim)) {
      original_.resize(dim * dim);
      build(original_.data());
      invertWithPivoting(dim, spoilt);
    }
    return inverse_.data();
  }

 private:
  void invertWithPivoting(std::size_t dim, unsigned lanes);

  const TileRoutines& routines_ = tileRoutines();
  std::vector<Tile> inverse_, original_;
};

}  // namespace fockspace::greens
