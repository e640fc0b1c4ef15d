// Reads the states of lib/solvers/native-dynamics.ts, as copies that a background job can own.
#pragma once

#include "addon/fields.hpp"
#include "addon/matrix_argument.hpp"
#include "solvers/krylov/state_vector.hpp"

namespace fockspace::addon {

// From a { data, isComplex }.
inline StateVector copyVector(Napi::Value description) {
  return {copyToBuffer<double>(field(description, "data")), flagIn(description, "isComplex")};
}

}  // namespace fockspace::addon
