#include "simd/routines_body.hpp"

const fockspace::simd::Routines fockspace::simd::baselineRoutines = routinesNamed("baseline");
