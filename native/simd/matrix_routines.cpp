#include "simd/matrix_routines.hpp"

namespace fockspace::simd {

const MatrixRoutines& matrixRoutines([[maybe_unused]] const Routines& routines) {
#ifdef __x86_64__
  if (&routines == &avx512Routines) return avx512MatrixRoutines;
  if (&routines == &avx2Routines) return avx2MatrixRoutines;
#endif
  return baselineMatrixRoutines;
}

}  // namespace fockspace::simd
