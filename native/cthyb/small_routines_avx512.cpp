#ifdef __x86_64__
#include "cthyb/small_loops.hpp"

const fockspace::cthyb::SmallRoutines fockspace::cthyb::avx512SmallRoutines = compiledSmallRoutines;
#endif
