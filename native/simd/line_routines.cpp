#include "simd/line_routines.hpp"

namespace fockspace::simd {

const LineRoutines& lineRoutines([[maybe_unused]] const Routines& routines) {
#ifdef __x86_64__
  if (&routines == &avx512Routines) return avx512LineRoutines;
  if (&routines == &avx2Routines) return avx2LineRoutines;
#endif
  return baselineLineRoutines;
}

}  // namespace fockspace::simd
