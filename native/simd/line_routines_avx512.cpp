#ifdef __x86_64__
#include "simd/line_loops.hpp"

const fockspace::simd::LineRoutines fockspace::simd::avx512LineRoutines = compiledLineRoutines;
#endif
