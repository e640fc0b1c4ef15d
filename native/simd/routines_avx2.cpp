#ifdef __x86_64__
#include "simd/routines_body.hpp"

const fockspace::simd::Routines fockspace::simd::avx2Routines = routinesNamed("avx2");
#endif
