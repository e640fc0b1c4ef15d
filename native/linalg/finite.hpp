// LAPACK answers a NaN with garbage, an endless loop or the end of the process, so none may reach it.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>

#include "runtime/error.hpp"

namespace fockspace {

inline void requireFinite(const double* values, std::size_t size, const char* owner) {
  bool isFinite = true;
  for (std::size_t k = 0; k < size; ++k) isFinite &= std::isfinite(values[k]);
  if (!isFinite) throw Error("NOT_FINITE", std::string(owner) + " contains NaN or an infinity.");
}

}  // namespace fockspace
