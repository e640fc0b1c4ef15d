#include "simd/line_loops.hpp"

const fockspace::simd::LineRoutines fockspace::simd::baselineLineRoutines = compiledLineRoutines;
