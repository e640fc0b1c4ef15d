#include "greens/tile_loops.hpp"

const fockspace::greens::TileRoutines fockspace::greens::baselineTileRoutines = compiledTileRoutines;
