// The routines for the instruction set of the file that includes this one.
#pragma once

#include "simd/array_loops.hpp"
#include "simd/key_loops.hpp"
#include "simd/routines.hpp"
#include "simd/tile_loops.hpp"

namespace fockspace::simd {
namespace {

constexpr Routines routinesNamed(const char* name) {
  return {
      name,        lanes, applyRows, addToRows, dot, imaginaryDot, combine, sumKeys, countIfFirstIsSmallest,
      smallestKeys};
}

}  // namespace
}  // namespace fockspace::simd
