#include "cthyb/small_loops.hpp"
#include "simd/routines.hpp"

namespace fockspace::cthyb {

const SmallRoutines baselineSmallRoutines = compiledSmallRoutines;

const SmallRoutines& smallRoutines() {
#ifdef __x86_64__
  if (&simd::fastest() == &simd::avx512Routines) return avx512SmallRoutines;
  if (&simd::fastest() == &simd::avx2Routines) return avx2SmallRoutines;
#endif
  return baselineSmallRoutines;
}

}  // namespace fockspace::cthyb
