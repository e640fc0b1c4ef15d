#ifdef __x86_64__
#include "simd/matrix_loops.hpp"

const fockspace::simd::MatrixRoutines fockspace::simd::avx512MatrixRoutines = compiledMatrixRoutines;
#endif
