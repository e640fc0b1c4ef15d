// The routines for the instruction set of the file that includes this one.
#pragma once

#include "simd/array_loops.hpp"
#include "simd/key_loops.hpp"
#include "simd/routines.hpp"
#include "simd/tile_loops.hpp"

namespace fockspace::simd {
namespace {

constexpr Routines routinesNamed(const char* name) {
  return {name,
          lanes,
          applyRows<double>,
          addToRows,
          dot<double>,
          imaginaryDot,
          combine<double>,
          applyRows<float>,
          dot<float>,
          combine<float>,
          sumKeys,
          countIfFirstIsSmallest,
          smallestKeys,
          transposeInto<double>,
          transposeInto<float>};
}

}  // namespace
}  // namespace fockspace::simd
