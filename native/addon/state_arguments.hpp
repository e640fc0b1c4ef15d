// Reads the states and lists of lib/solvers/native-dynamics.ts, as copies that a background job can own.
#pragma once

#include <napi.h>

#include "solvers/krylov/state_vector.hpp"

namespace fockspace::addon {

// From a { data, isComplex }.
StateVector copyVector(Napi::Value description);

// From and to a Float64Array with real and imaginary parts interleaved.
std::vector<Complex> complexNumbersIn(Napi::Object object, const char* key);
Napi::Value toInterleaved(Napi::Env env, const std::vector<Complex>& numbers);

}  // namespace fockspace::addon
