#ifdef __x86_64__
#include "simd/routines_body.hpp"

const fockspace::simd::Routines fockspace::simd::avx512Routines = routinesNamed("avx512");
#endif
