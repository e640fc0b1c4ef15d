#include "simd/matrix_loops.hpp"

const fockspace::simd::MatrixRoutines fockspace::simd::baselineMatrixRoutines = compiledMatrixRoutines;
