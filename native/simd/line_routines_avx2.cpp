#ifdef __x86_64__
#include "simd/line_loops.hpp"

const fockspace::simd::LineRoutines fockspace::simd::avx2LineRoutines = compiledLineRoutines;
#endif
