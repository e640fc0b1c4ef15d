// An eigenstate, as the solvers for the lowest and for interior states give it.
#pragma once

#include "addon/operator_records.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(Level, "NativeLevel", energy, residual, vector);

}  // namespace fockspace::addon
