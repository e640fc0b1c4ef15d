#include "greens/tiles.hpp"

#include "greens/pointwise.hpp"
#include "simd/routines.hpp"

namespace fockspace::greens {

const TileRoutines& tileRoutines() {
#ifdef __x86_64__
  if (&simd::fastest() == &simd::avx512Routines) return avx512TileRoutines;
  if (&simd::fastest() == &simd::avx2Routines) return avx2TileRoutines;
#endif
  return baselineTileRoutines;
}

std::vector<Tile> toTiles(Samples samples) {
  const std::size_t width = samples.width(), count = tilesFor(samples.points);
  std::vector<Tile> tiles(count * width);
  for (std::size_t point = 0; point < count * tileSize; ++point) {
    const Complex* values = samples[std::min(point, samples.points - 1)];
    for (std::size_t e = 0; e < width; ++e)
      setLane(tiles[point / tileSize * width + e], point % tileSize, values[e]);
  }
  return tiles;
}

void fromTiles(const Tile* tiles, std::size_t width, std::size_t points, Complex* out) {
  for (std::size_t lane = 0; lane < points; ++lane) {
    for (std::size_t e = 0; e < width; ++e) *out++ = laneOf(tiles[e], lane);
  }
}

Error poleOnMesh() {
  return {"SINGULAR_MATRIX", "The lattice has a pole on a point of the mesh. Give the mesh a broadening."};
}

void TileInverter::invertWithPivoting(std::size_t dim, unsigned lanes) {
  std::vector<Complex> matrix(dim * dim), inverse(dim * dim);
  std::vector<std::size_t> pivots(dim);
  for (std::size_t lane = 0; lane < tileSize; ++lane) {
    if (!(lanes >> lane & 1)) continue;
    for (std::size_t e = 0; e < dim * dim; ++e) matrix[e] = laneOf(original_[e], lane);
    if (!invertMatrix(matrix.data(), dim, inverse.data(), pivots.data())) throw poleOnMesh();
    for (std::size_t e = 0; e < dim * dim; ++e) setLane(inverse_[e], lane, inverse[e]);
  }
}

}  // namespace fockspace::greens
