#ifdef __x86_64__
#include "greens/tile_loops.hpp"

const fockspace::greens::TileRoutines fockspace::greens::avx512TileRoutines = compiledTileRoutines;
#endif
